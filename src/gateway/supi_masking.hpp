#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sidf {

/// Replaces a SUPI wherever a server may have repeated it: with or without its prefix, in either case, and with any of
/// its characters escaped for a URL, for JSON or for HTML.
class SupiMask {
 public:
  /// The ways to write one character.
  using Spellings = std::vector<std::string>;

  SupiMask(std::string_view supi, std::string replacement);

  /// False if there was nothing to replace.
  bool apply(std::string& text) const;

 private:
  std::vector<Spellings> pattern_;
  std::size_t prefix_size_;
  std::string replacement_;
};

}  // namespace sidf
