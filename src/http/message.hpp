#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sidf {

struct Header {
  std::string name;
  std::string value;
};

constexpr std::size_t max_header_list_size = std::size_t{32} * 1024;

/// What a field adds to a header list's size, by RFC 9113 6.5.2.
constexpr std::size_t field_size(std::string_view name, std::string_view value) {
  return name.size() + value.size() + 32;
}

/// A whole HTTP/2 request or response. The pseudo-headers come first among the headers.
struct Message {
  std::vector<Header> headers;
  std::string body;
  std::vector<Header> trailers;

  /// The value of the first header of this lower-case name, or null.
  std::string* find(std::string_view name) {
    for (Header& header : headers) {
      if (header.name == name) return &header.value;
    }
    return nullptr;
  }
};

}  // namespace sidf
