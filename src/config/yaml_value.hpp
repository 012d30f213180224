#pragma once

#include <yaml-cpp/node/node.h>

#include <chrono>
#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/errors.hpp"

namespace sidf {

/// A value in a YAML file that knows its place, so that each SetupError it throws names the file, the line and
/// the field. No message repeats a value, which may be a key.
class YamlValue {
 public:
  static YamlValue load(const std::filesystem::path& file);

  /// Checks that this is a mapping of these fields only, each given once.
  void allow_only(std::initializer_list<std::string_view> names) const;
  std::optional<YamlValue> find(std::string_view name) const;
  YamlValue require(std::string_view name) const;
  std::vector<YamlValue> items() const;
  bool is_mapping() const;

  /// As written: `001` keeps its zeros.
  std::string text() const;
  bool boolean() const;
  std::uint64_t number(std::uint64_t min, std::uint64_t max) const;
  std::chrono::milliseconds seconds(double min) const;
  /// The position of the value among `choices`.
  std::size_t choice(std::initializer_list<std::string_view> choices) const;
  /// Relative to the file.
  std::filesystem::path path() const;
  const std::filesystem::path& file() const { return file_; }
  std::filesystem::path folder() const { return file_.parent_path(); }

  /// `parse(text())`, with this place put before its errors.
  template <typename Parse>
  auto parsed(const Parse& parse) const {
    const std::string value = text();
    return with_context(concat(place(), ": ", name_), [&] { return parse(value); });
  }

  /// `file:line`.
  std::string place() const;
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  YamlValue(const YAML::Node& node, std::filesystem::path file, std::string name, int line);
  std::string child_name(std::string_view name) const;

  YAML::Node node_;
  std::filesystem::path file_;
  std::string name_;
  int line_;
};

}  // namespace sidf
