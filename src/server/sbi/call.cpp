#include "server/sbi/call.hpp"

namespace sidf::server {

void RequestHead::take(std::string_view name, std::string_view value) {
  if (name == ":method") {
    method = value;
  } else if (name == ":path") {
    path = value.substr(0, value.find('?'));
  } else if (name == "content-type") {
    content_type = value;
  } else if (name == "content-encoding") {
    content_encoding = value;
  } else if (name == "authorization") {
    authorization = value;
  } else if (name == "host") {
    host = value;
  } else if (name == "origin") {
    origin = value;
  }
}

void RequestHead::clear() {
  for (std::string* field : {&method, &path, &content_type, &content_encoding, &authorization, &host}) field->clear();
  origin.reset();
}

}  // namespace sidf::server
