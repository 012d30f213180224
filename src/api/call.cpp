#include "api/call.hpp"

namespace sidf::api {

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
  }
}

void RequestHead::clear() {
  for (std::string* field : {&method, &path, &content_type, &content_encoding, &authorization}) field->clear();
}

void Response::set(int new_status, std::string_view type, std::string_view content) {
  status = new_status;
  content_type = type;
  header_name = header_value = {};
  body = content;
}

void Response::set(const Problem& problem) {
  set(problem.status, problem_type, "");
  header_name = problem.header_name;
  header_value = problem.header_value;
  append_problem(body, problem);
}

}  // namespace sidf::api
