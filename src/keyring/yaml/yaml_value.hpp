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
  // Out of line, since only yaml-cpp's whole header, which is slow to compile, defines those of its Node.
  YamlValue(const YamlValue& other);
  YamlValue& operator=(const YamlValue& other);
  ~YamlValue();

  /// The file's one document.
  static YamlValue load(const std::filesystem::path& file, const PathMap& paths = {});
  /// Those documents of `content`, which was read from `file`, that are not empty.
  static std::vector<YamlValue> load_all(const std::filesystem::path& file, ByteView content,
                                         const PathMap& paths = {});
  /// The documents of `yaml`, a file that this value holds as text. They and their fields have this value's place.
  std::vector<YamlValue> load_embedded(const std::string& yaml) const;

  /// Checks that this is a mapping of these fields only, each given once.
  void allow_only(std::initializer_list<std::string_view> names) const;
  std::optional<YamlValue> find(std::string_view name) const;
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

  /// As written: `001` keeps its zeros.
  std::string text() const;
  bool boolean() const;
  std::uint64_t number(std::uint64_t min, std::uint64_t max) const;
  std::chrono::milliseconds seconds(double min) const;
  /// The position of the value among `choices`.
  std::size_t choice(std::initializer_list<std::string_view> choices) const;
  /// Relative to the file.
  std::filesystem::path path() const;
  const std::filesystem::path& file() const { return source_->file; }
  const PathMap& paths() const { return source_->paths; }
  std::filesystem::path folder() const { return file().parent_path(); }

  /// `parse(text())`, with this place put before its errors.
  template <typename Parse>
  auto parsed(const Parse& parse) const {
    const std::string value = text();
    return with_context(concat(place(), ": ", name_), [&] { return parse(value); });
  }

  /// `file:line`.
  std::string place() const;
  /// The fields that lead here, such as `sbi.tls.key`.
  const std::string& name() const { return name_; }
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  struct Source {
    std::filesystem::path file;
    PathMap paths;
    int first_line = 1;
    /// Escapes and folding keep the lines of embedded text from being the file's.
    bool embedded = false;

    int line_of(const YAML::Mark& mark) const;
  };

  YamlValue(const YAML::Node& node, std::shared_ptr<const Source> source, std::string name, int line);
  static std::vector<YamlValue> parse(const std::string& yaml, Source source, const std::string& name);
  std::string child_name(std::string_view name) const;

  YAML::Node node_;
  std::shared_ptr<const Source> source_;
  std::string name_;
  int line_;
};

}  // namespace sidf::keyring
