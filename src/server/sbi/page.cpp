#include "server/sbi/page.hpp"

#include <algorithm>

#include "server/sbi/page_files.hpp"

namespace sidf::server {
namespace {

/// The page may load its own files and call its own listener. The browser refuses it all markup made from text.
constexpr std::string_view content_security_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

const PageFile* find_page_file(std::string_view path) {
  const auto* file =
      std::find_if(page_files.begin(), page_files.end(), [path](const PageFile& each) { return each.path == path; });
  return file == page_files.end() ? nullptr : file;
}

std::string_view media_type_of(std::string_view path) {
  if (path.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) return "text/css; charset=utf-8";
  return path.ends_with(".svg") ? "image/svg+xml" : "text/html; charset=utf-8";
}

}  // namespace

bool is_page_path(std::string_view path) { return find_page_file(path) != nullptr; }

void serve_page(std::string_view path, Response& response) {
  response.set(200, media_type_of(path), find_page_file(path)->content);
  response.headers = {{"content-security-policy", content_security_policy},
                      {"x-content-type-options", "nosniff"},
                      {"referrer-policy", "same-origin"},
                      {"cache-control", "no-cache"}};
}

}  // namespace sidf::server
