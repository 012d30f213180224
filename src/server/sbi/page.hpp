#pragma once

#include <string_view>

#include "server/http/response.hpp"

// The inspector page: the files of page/, built into the binary.
namespace sidf::server {

bool is_page_path(std::string_view path);

/// Takes a path for which is_page_path holds.
void serve_page(std::string_view path, Response& response);

}  // namespace sidf::server
