#include "server/sbi/page.hpp"

#include <algorithm>
#include <filesystem>
#include <string>

#include "report/descriptions.hpp"
#include "server/sbi/page_files.hpp"

namespace sidf::server {
namespace {

/// The page may load only its own files and call only its own listener. Requiring trusted types, and allowing none,
/// makes the browser refuse `innerHTML` and its like, so that a paste can never become markup.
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

/// The file that starts this very program, for commands that must work whatever is in the reader's PATH.
std::string own_program_path() {
  std::error_code unreadable;
  std::string path = std::filesystem::read_symlink("/proc/self/exe", unreadable).string();
  if (unreadable) return "sidf";
  // Linux appends this once an upgrade has replaced the file.
  constexpr std::string_view replaced = " (deleted)";
  if (path.ends_with(replaced)) path.resize(path.size() - replaced.size());
  // In the portable tree, the process is the tree's own loader, which the script bin/sidf starts.
  constexpr std::string_view loader = "/lib/sidf/sidf";
  return path.ends_with(loader) ? path.substr(0, path.size() - loader.size()) + "/bin/sidf" : path;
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

void serve_page_keys(const KeySet& keys, std::string_view config_file, Response& response) {
  response.set(200, "application/json",
               report::keys_and_settings_json(report::offered_keys(keys), own_program_path(), config_file));
}

}  // namespace sidf::server
