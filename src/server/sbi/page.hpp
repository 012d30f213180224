#pragma once

#include <cstddef>
#include <string_view>

#include "finder/paste.hpp"
#include "server/http/response.hpp"
#include "suci/keys/key_set.hpp"

// Serves the inspector page. Its files are in page/, and the build compiles them into the program.
namespace sidf::server {

/// The page sends a paste as a JSON string, in which one octet may become six, as in `\u001b`. This limit on the body
/// leaves room for the longest paste that the finder takes.
inline constexpr std::size_t max_page_body = 6 * finder::max_paste + 64;

/// Whether `path` is `/`, or that of another of the page's files, such as `/inspector/main.js`.
bool is_page_path(std::string_view path);

/// Answers with the file at `path`, for which is_page_path must hold.
void serve_page(std::string_view path, Response& response);

/// Answers with the public keys, and with the paths of this program and of its configuration.
void serve_page_keys(const KeySet& keys, std::string_view config_file, Response& response);

}  // namespace sidf::server
