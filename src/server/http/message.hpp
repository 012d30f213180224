#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sidf::server {

struct HeaderView {
  std::string_view name;
  std::string_view value;
  /// Whether the sender kept the header out of HPACK's tables. A proxy must then do the same (RFC 7541 7.1.3).
  bool never_indexed = false;
};

struct Header {
  Header(std::string_view new_name, std::string_view new_value) : name(new_name), value(new_value) {}
  explicit Header(HeaderView view) : name(view.name), value(view.value), never_indexed(view.never_indexed) {}

  std::string name;
  std::string value;
  bool never_indexed = false;
};

constexpr std::size_t max_header_list_size = std::size_t{32} * 1024;

/// What a field adds to a header list's size, by RFC 9113 6.5.2.
constexpr std::size_t field_size(HeaderView header) { return header.name.size() + header.value.size() + 32; }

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

}  // namespace sidf::server
