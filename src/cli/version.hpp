#pragma once

#include <string>

namespace sidf::cli {

/// The line that `--version` prints, such as
///
///     sidf 0.1.0 (commit 5087c6f; OpenSSL 3.0.19, nghttp2 1.52.0; built with lib25519 20241004, Asio 1.22.1, ...)
///
/// The libraries before "built with" report their own versions, so an update of the system shows there.
std::string version_line();

}  // namespace sidf::cli
