#include "server/sbi/request_body.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace sidf::server {
namespace {

constexpr Problem not_an_object = {400, "INVALID_MSG_FORMAT", "the body is not a JSON object"};
constexpr Problem nested_too_deep = {400, "INVALID_MSG_FORMAT", "the body is nested deeper than 32 levels"};

/// Parses a JSON object, and keeps only the string or strings of one top-level member. It builds no tree, so a hostile
/// body costs no more memory than its size. Given a visitor, it keeps nothing and passes each top-level member to that.
class MemberReader final : public nlohmann::json_sax<nlohmann::json> {
 public:
  enum class Shape : std::uint8_t { absent, string, array, other };

  MemberReader(std::string_view text, std::string_view member, const MemberVisitor* visitor = nullptr)
      : member_(member), visitor_(visitor) {
    // The parser would take a NUL for the end of the text.
    if (text.find('\0') != std::string_view::npos || !nlohmann::json::sax_parse(text, this))
      problem_ = problem_.value_or(not_an_object);
  }

  const std::optional<Problem>& problem() const { return problem_; }
  Shape shape() const { return shape_; }
  bool repeated() const { return repeated_; }
  std::size_t count() const { return count_; }

  void move_strings_to(std::string& storage, std::vector<std::string_view>& views) {
    storage.swap(strings_);
    for (const auto& place : places_)
      views.push_back(place ? std::string_view(storage).substr(place->first, place->second) : std::string_view());
  }

  bool null() override { return value(Shape::other); }
  bool boolean(bool /*value*/) override { return value(Shape::other); }
  bool number_integer(number_integer_t /*value*/) override { return value(Shape::other); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return value(Shape::other); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return value(Shape::other); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool string(string_t& text) override { return value(Shape::string, text); }
  bool start_object(std::size_t /*size*/) override { return (depth_ == 0 || value(Shape::other)) && descend(); }
  bool start_array(std::size_t /*size*/) override { return value(Shape::array) && descend(); }
  bool end_object() override { return ascend(); }
  bool end_array() override { return ascend(); }

  bool key(string_t& name) override {
    if (depth_ != 1) return true;
    if (visitor_ != nullptr) name_ = name;
    in_member_ = visitor_ == nullptr && name == member_;
    repeated_ = repeated_ || (in_member_ && shape_ != Shape::absent);
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*lexeme*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  bool value(Shape shape, std::string_view text = {}) {
    if (visitor_ != nullptr && depth_ == 1) (*visitor_)(name_, text);
    if (!in_member_) return depth_ != 0;
    if (depth_ == 1) shape_ = shape;
    const std::size_t wanted_depth = shape_ == Shape::array ? 2 : 1;
    if (depth_ != wanted_depth || ++count_ > max_batch_sucis) return true;
    places_.emplace_back();
    if (shape == Shape::string) places_.back() = {strings_.size(), text.size()};
    strings_ += text;
    return true;
  }

  bool descend() {
    if (++depth_ > max_json_depth) problem_ = nested_too_deep;
    return !problem_;
  }

  bool ascend() {
    --depth_;
    return true;
  }

  std::string_view member_;
  const MemberVisitor* visitor_;
  std::string name_;
  std::optional<Problem> problem_;
  std::size_t depth_ = 0;
  bool in_member_ = false;
  bool repeated_ = false;
  Shape shape_ = Shape::absent;
  std::size_t count_ = 0;
  std::string strings_;
  std::vector<std::optional<std::pair<std::size_t, std::size_t>>> places_;
};

/// The fast path. Nearly every body is just `{"suci":"suci-0-..."}`, in printable ASCII without escapes, which needs no
/// parser and no copy. Returns nothing for any other body.
std::optional<std::string_view> plain_suci(std::string_view body) {
  const auto consume = [&body](std::string_view literal) {
    while (!body.empty() && (body[0] == ' ' || body[0] == '\n' || body[0] == '\t' || body[0] == '\r'))
      body.remove_prefix(1);
    if (!body.starts_with(literal)) return false;
    body.remove_prefix(literal.size());
    return true;
  };
  if (!consume("{") || !consume("\"suci\"") || !consume(":") || !consume("\"")) return std::nullopt;
  const std::string_view suci = consume_until(body, '"');
  std::uint8_t special = 0;
  for (const char c : suci)
    special |= static_cast<std::uint8_t>(static_cast<std::uint8_t>(c - ' ') >= 0x5f || c == '\\');
  if (special != 0 || !consume("}") || !consume("") || !body.empty()) return std::nullopt;
  return suci;
}

}  // namespace

std::optional<Problem> read_suci_body(std::string& body, std::vector<std::string_view>& sucis) {
  sucis.clear();
  if (const auto suci = plain_suci(body)) {
    sucis.push_back(*suci);
    return std::nullopt;
  }
  MemberReader reader(body, "suci");
  if (reader.problem()) return reader.problem();
  if (reader.repeated()) return Problem{400, "INVALID_MSG_FORMAT", "the body has suci more than once"};
  if (reader.shape() == MemberReader::Shape::absent)
    return Problem{400, "MANDATORY_IE_MISSING", "the body has no suci", "/suci"};
  if (reader.shape() != MemberReader::Shape::string)
    return Problem{400, "MANDATORY_IE_INCORRECT", "suci must be a string", "/suci"};
  reader.move_strings_to(body, sucis);
  return std::nullopt;
}

std::optional<Problem> read_batch_body(std::string& body, std::vector<std::string_view>& sucis) {
  sucis.clear();
  MemberReader reader(body, "sucis");
  if (reader.problem()) return reader.problem();
  if (reader.repeated()) return Problem{400, "INVALID_MSG_FORMAT", "the body has sucis more than once"};
  if (reader.shape() == MemberReader::Shape::absent)
    return Problem{400, "MANDATORY_IE_MISSING", "the body has no sucis", "/sucis"};
  if (reader.shape() != MemberReader::Shape::array)
    return Problem{400, "MANDATORY_IE_INCORRECT", "sucis must be an array", "/sucis"};
  if (reader.count() > max_batch_sucis) return Problem{413, "PAYLOAD_TOO_LARGE", "a batch holds 1000 SUCIs at most"};
  reader.move_strings_to(body, sucis);
  return std::nullopt;
}

bool visit_members(std::string_view text, const MemberVisitor& visitor) {
  return !MemberReader(text, {}, &visitor).problem();
}

}  // namespace sidf::server
