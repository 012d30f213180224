#pragma once

#include <yaml-cpp/node/node.h>

#include <chrono>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "base/errors.hpp"
#include "keyring/yaml/path_map.hpp"

namespace sidf::keyring {

/// A value in a YAML file that knows its place, so that each SetupError it throws names the file, the line and
/// the field. No message repeats a value, which may be a key.
class YamlValue {
 public:
  // These are defined in the source file, because they need yaml-cpp's whole header, which is slow to compile.
  YamlValue(const YamlValue& other);
  YamlValue& operator=(const YamlValue& other);
  ~YamlValue();

  /// Reads a file that must hold one document. `paths` applies to path() of all its values.
  static YamlValue load(const std::filesystem::path& file, const PathMap& paths = {});
  /// Those documents of `content`, which was read from `file`, that are not empty.
  static std::vector<YamlValue> load_all(const std::filesystem::path& file, ByteView content,
                                         const PathMap& paths = {});
  /// The documents of `yaml`, a file that this value holds as text. They and their fields have this value's place.
  std::vector<YamlValue> load_embedded(const std::string& yaml) const;

  /// Checks that this is a mapping of these fields only, each given once.
  void allow_only(std::initializer_list<std::string_view> names) const;
  /// The first field of this name.
  std::optional<YamlValue> find(std::string_view name) const { return find_nth(name, 1); }
  /// The second field of this name. YAML forbids one, but parsers take it, and differ in which of the two they use.
  std::optional<YamlValue> find_repeated(std::string_view name) const {
    return name.empty() ? std::nullopt : find_nth(name, 2);
  }
  YamlValue require(std::string_view name) const;
  std::vector<YamlValue> items() const;
  /// A mapping's values or a list's items, without the empty ones.
  std::vector<YamlValue> children() const;
  bool is_mapping() const;
  bool is_list() const;
  /// The text, unchecked; empty for anything but a scalar.
  std::string_view scalar() const;
  /// Where it starts in its document. An alias has the offset of what it refers to.
  std::size_t offset() const;

  // Each of these throws SetupError if the value is not of its kind.
  /// The text as it is written, so that `001` keeps its zeros. It must not be empty.
  std::string text() const;
  bool boolean() const;
  std::uint64_t number(std::uint64_t min, std::uint64_t max) const;
  std::chrono::milliseconds seconds(double min) const;
  /// The position of the value among `choices`.
  std::size_t choice(std::initializer_list<std::string_view> choices) const;
  /// The value as a path. A relative one starts at the file's folder, and the PathMap is applied.
  std::filesystem::path path() const;
  const std::filesystem::path& file() const { return source_->file; }
  const PathMap& paths() const { return source_->paths; }
  std::filesystem::path folder() const { return file().parent_path(); }

  /// Returns `parse(text())`, and puts this value's place and name before the message of any SetupError from it.
  template <typename Parse>
  auto parsed(const Parse& parse) const {
    const std::string value = text();
    return with_context(concat(place(), ": ", name_), [&] { return parse(value); });
  }

  /// `file:line`.
  std::string place() const;
  int line() const { return line_; }
  /// The fields that lead here, such as `sbi.tls.key`.
  const std::string& name() const { return name_; }
  /// Throws a SetupError such as `sidf.yaml:3: threads <problem>`.
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  struct Source {
    std::filesystem::path file;
    PathMap paths;
    int first_line = 1;
    /// Set for a file that a value holds as text. Escapes and folding make its lines differ from those of the outer
    /// file, so all its values get the line of that value.
    bool embedded = false;

    int line_of(const YAML::Mark& mark) const;
  };

  YamlValue(const YAML::Node& node, std::shared_ptr<const Source> source, std::string name, int line);
  static std::vector<YamlValue> parse(const std::string& yaml, Source source, const std::string& name);
  std::optional<YamlValue> find_nth(std::string_view name, int nth) const;
  std::string child_name(std::string_view name) const;

  YAML::Node node_;
  std::shared_ptr<const Source> source_;
  std::string name_;
  int line_;
};

}  // namespace sidf::keyring
