#include "keyring/yaml/yaml_value.hpp"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "base/file.hpp"
#include "base/nearest_name.hpp"
#include "base/text_decoder.hpp"
#include "suci/keys/key_text.hpp"

namespace sidf::keyring {
namespace {

/// A missing space, as in `hex:c53c...`, makes a private key part of a field's name. So a message shows only a name's
/// first word, and not even that if it is long.
std::string shown_name(std::string_view name) {
  constexpr std::size_t longest_shown = 28;
  const std::string_view word = name.substr(0, name.find_first_of(": ="));
  if (word.size() > longest_shown) return "...";
  return concat(word, word.size() < name.size() ? "..." : "");
}

/// Throws for a line with a tab, a no-break space or a Markdown fence, as pasting from a web page leaves them. The YAML
/// parser would report these as some other mistake, or not at all.
void refuse_stray_characters(const std::filesystem::path& file, std::string_view text) {
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = consume_until(text, '\n');
    const std::string_view content = trim(line);
    if (content.empty() || content.starts_with('#')) continue;
    const std::string_view before_comment = content.substr(0, content.find(" #"));
    const char* stray = nullptr;
    if (line.substr(0, line.find(content)).find('\t') != std::string_view::npos) stray = "a tab in the indentation";
    if (content.starts_with("\u00a0") || content.starts_with("-\u00a0") ||
        before_comment.find(":\u00a0") != std::string_view::npos)
      stray = "a no-break space";
    if (content.starts_with("```")) stray = "a Markdown fence";
    if (stray != nullptr) throw SetupError(file.string(), ":", number, ": invalid YAML: this line has ", stray);
  }
}

/// People write `listen: [::1]:7777`, which YAML would read as a list.
std::string with_ipv6_quoted(std::string text) {
  for (std::size_t start = text.find(": ["); start != std::string::npos; start = text.find(": [", start + 1)) {
    const std::size_t bracket = text.find_first_not_of("0123456789abcdefABCDEF:.", start + 3);
    if (bracket == std::string::npos || text.compare(bracket, 2, "]:") != 0) continue;
    text.insert(std::min(text.find_first_not_of("0123456789", bracket + 2), text.size()), "\"");
    text.insert(start + 2, "\"");
  }
  return text;
}

/// The position of the line end before the next `---` that starts a document, or npos.
std::size_t next_document_marker(std::string_view yaml, std::size_t from) {
  std::size_t marker = yaml.find("\n---", from);
  while (marker != std::string_view::npos && marker + 4 < yaml.size() && !is_space(yaml[marker + 4]))
    marker = yaml.find("\n---", marker + 1);
  return marker;
}

}  // namespace

int YamlValue::Source::line_of(const YAML::Mark& mark) const { return first_line + (embedded ? 0 : mark.line); }

YamlValue::YamlValue(const YAML::Node& node, std::shared_ptr<const Source> source, std::string name, int line)
    : node_(node), source_(std::move(source)), name_(std::move(name)), line_(line) {}
YamlValue::YamlValue(const YamlValue& other) = default;

YamlValue& YamlValue::operator=(const YamlValue& other) {
  if (this == &other) return *this;
  node_.reset(other.node_);  // Assigning to a YAML::Node would change the document that it is part of.
  source_ = other.source_;
  name_ = other.name_;
  line_ = other.line_;
  return *this;
}

YamlValue::~YamlValue() = default;

std::vector<YamlValue> YamlValue::parse(const std::string& yaml, Source source, const std::string& name) {
  std::vector<YamlValue> documents;
  const auto add_first_of = [&](const std::string& text) {
    const YAML::Node root = YAML::Load(text);
    // The parser would read a Helm template's first `{{ ... }}` as the whole document, and ignore all that follows.
    if (root.IsMap() && text.find("{{") == static_cast<std::size_t>(root.Mark().pos))
      throw YAML::ParserException(root.Mark(), "this line starts with {{");
    if (!root.IsNull()) documents.push_back({root, std::make_shared<const Source>(source), name, source.first_line});
  };
  try {
    // YAML::LoadAll never ends on some malformed input, so further documents are looked for by hand.
    add_first_of(yaml);
    std::size_t counted = 0;
    std::size_t marker = next_document_marker(yaml, documents.empty() ? 0 : documents[0].offset());
    while (marker != std::string::npos) {
      const std::size_t end = next_document_marker(yaml, marker + 1);
      const std::string_view skipped = std::string_view(yaml).substr(counted, marker - counted);
      if (!source.embedded) source.first_line += static_cast<int>(std::count(skipped.begin(), skipped.end(), '\n'));
      add_first_of(yaml.substr(marker, end == std::string::npos ? end : end + 1 - marker));
      counted = std::exchange(marker, end);
    }
  } catch (const YAML::Exception& error) {
    const bool is_template = yaml.find("{{") != std::string::npos;
    throw SetupError(source.file.string(), ":", source.line_of(error.mark), ": invalid YAML",
                     name.empty() ? "" : " in ", name, ": ", error.msg.substr(0, error.msg.find(':')),
                     is_template ? "; if this is a template, render it first, as with helm template" : "");
  }
  return documents;
}

std::vector<YamlValue> YamlValue::load_all(const std::filesystem::path& file, ByteView content, const PathMap& paths) {
  const SecretBytes text = decode_text(content);
  if (std::count(text.begin(), text.end(), 0) != 0) throw SetupError(file.string(), ": is not a text file");
  const std::string yaml = with_ipv6_quoted(std::string(as_text(text)));
  // A no-break space breaks no rule of YAML, but changes what the line means.
  if (yaml.find("\u00a0") != std::string::npos) refuse_stray_characters(file, yaml);
  try {
    return parse(yaml, {file, paths}, "");
  } catch (const SetupError&) {
    refuse_stray_characters(file, yaml);
    throw;
  }
}

YamlValue YamlValue::load(const std::filesystem::path& file, const PathMap& paths) {
  const auto documents = load_all(file, with_context(file.string(), [&] { return read_file(file); }), paths);
  if (documents.size() > 1) throw SetupError(file.string(), ": holds more than one YAML document");
  return documents.empty() ? YamlValue({}, std::make_shared<const Source>(Source{file}), "", 1) : documents[0];
}

std::vector<YamlValue> YamlValue::load_embedded(const std::string& yaml) const {
  return parse(yaml, {file(), paths(), line_, true}, name_);
}

std::string YamlValue::place() const { return concat(file().string(), ":", line_); }

void YamlValue::fail(std::string_view problem) const {
  throw SetupError(place(), ": ", name_.empty() ? "the file" : name_, " ", problem);
}

std::string YamlValue::child_name(std::string_view name) const {
  // Each name repeats its parent's, so without a limit the names in a deep and wide file would take gigabytes.
  constexpr std::size_t longest_parent = 100;
  if (name_.size() > longest_parent) return concat("...", name);
  return name_.empty() ? std::string(name) : concat(name_, ".", name);
}

bool YamlValue::is_mapping() const { return node_.IsMap(); }

bool YamlValue::is_list() const { return node_.IsSequence(); }

std::string_view YamlValue::scalar() const { return node_.Scalar(); }

std::size_t YamlValue::offset() const { return static_cast<std::size_t>(node_.Mark().pos); }

void YamlValue::allow_only(std::initializer_list<std::string_view> names) const {
  if (node_.IsNull()) return;
  if (!node_.IsMap()) fail("must be a mapping of fields, such as " + std::string(*names.begin()) + ": ...");
  std::set<std::string> seen;
  for (const auto& field : node_) {
    const std::string& name = field.first.Scalar();
    const std::string where = concat(file().string(), ":", source_->line_of(field.first.Mark()), ": ");
    if (!seen.insert(name).second) throw SetupError(where, child_name(name), " is given twice");
    if (std::find(names.begin(), names.end(), name) != names.end()) continue;
    const std::string shown = shown_name(name);
    throw SetupError(where, "unknown field '", child_name(shown), "'; the nearest known name is '",
                     nearest_name(shown, names).name, "'");
  }
}

std::optional<YamlValue> YamlValue::find_nth(std::string_view name, int nth) const {
  if (!node_.IsMap()) return std::nullopt;
  for (const auto& field : node_) {
    if (field.first.Scalar() == name && --nth == 0)
      return YamlValue(field.second, source_, child_name(name), source_->line_of(field.first.Mark()));
  }
  return std::nullopt;
}

YamlValue YamlValue::require(std::string_view name) const {
  auto value = find(name);
  if (!value) fail(concat("needs the field '", name, "'"));
  return *value;
}

std::vector<YamlValue> YamlValue::items() const {
  if (!node_.IsSequence() && !node_.IsNull()) fail("must be a list");
  std::vector<YamlValue> values;
  for (const auto& item : node_)
    values.push_back({item, source_, name_, std::max(source_->line_of(item.Mark()), line_)});
  return values;
}

std::vector<YamlValue> YamlValue::children() const {
  std::vector<YamlValue> values;
  for (const auto& child : node_) {
    if (node_.IsSequence()) {
      if (!child.IsNull()) values.push_back({child, source_, name_, source_->line_of(child.Mark())});
    } else if (!child.second.IsNull()) {
      values.push_back({child.second, source_, child_name(printable(shown_name(child.first.Scalar()))),
                        source_->line_of(child.first.Mark())});
    }
  }
  return values;
}

std::string YamlValue::text() const {
  if (!node_.IsScalar() || node_.Scalar().empty()) fail("must have one value");
  if (!is_utf8(node_.Scalar())) fail("is not UTF-8; save the file as UTF-8");
  if (node_.Scalar().find('\0') != std::string::npos) fail("must not hold a NUL");
  return node_.Scalar();
}

bool YamlValue::boolean() const {
  bool value = false;
  if (!YAML::convert<bool>::decode(node_, value)) fail("must be true or false");
  return value;
}

std::uint64_t YamlValue::number(std::uint64_t min, std::uint64_t max) const {
  const auto value = parse_decimal(text(), max);
  if (!value || *value < min) fail(concat("must be a whole number from ", min, " to ", max));
  return *value;
}

std::chrono::milliseconds YamlValue::seconds(double min) const {
  constexpr double one_day = 86400;
  const std::string value = text();
  double count = -1;
  const std::string_view unit = std::from_chars(value.data(), value.data() + value.size(), count).ptr;
  const bool in_range = count >= min && count <= one_day;
  if (!in_range || !(unit.empty() || unit == "s"))
    fail(min > 0 ? "must be a number of seconds from 0.1 to 86400" : "must be a number of seconds from 0 to 86400");
  return std::chrono::round<std::chrono::milliseconds>(std::chrono::duration<double>(count));
}

std::size_t YamlValue::choice(std::initializer_list<std::string_view> choices) const {
  const std::string value = text();
  const auto* found = std::find_if(choices.begin(), choices.end(),
                                   [&](std::string_view name) { return equals_ignoring_case(name, value); });
  if (found == choices.end()) fail("must be one of: " + join({choices.begin(), choices.end()}, ", "));
  return static_cast<std::size_t>(found - choices.begin());
}

std::filesystem::path YamlValue::path() const {
  const std::string value = text();
  std::filesystem::path resolved = paths().local(folder() / value);
  std::error_code unreadable;
  if (!std::filesystem::exists(resolved, unreadable) && looks_like_key(value))
    fail("must be the name of a file, and seems to be a key itself");
  return resolved;
}

}  // namespace sidf::keyring
