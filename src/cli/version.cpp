#include "cli/version.hpp"

#include <nghttp2/nghttp2.h>
#include <openssl/crypto.h>

#include "base/text.hpp"
#include "base/version.hpp"
// cmake/Version.cmake generates these two.
#include "cli/commit.hpp"
#include "cli/libraries.hpp"

#ifdef SIDF_HAS_CRYPTO_MB
#include <crypto_mb/version.h>
#endif

namespace sidf::cli {

std::string version_line() {
  std::string loaded =
      concat("OpenSSL ", OpenSSL_version(OPENSSL_VERSION_STRING), ", nghttp2 ", nghttp2_version(0)->version_str);
#ifdef SIDF_HAS_CRYPTO_MB
  const mbxVersion* crypto_mb = mbx_getversion();
  loaded += concat(", crypto_mb ", crypto_mb->major, ".", crypto_mb->minor, ".", crypto_mb->revision);
#endif
  return concat("sidf ", version, " (commit " SIDF_COMMIT "; ", loaded, "; built with " SIDF_BUILT_WITH ")");
}

}  // namespace sidf::cli
