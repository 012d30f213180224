#pragma once

#include "support/server.hpp"

namespace sidf::test {

/// A database of NSS's softoken with the published Profile B key in it, put there as an operator would.
struct NssStore {
  NssStore() {
    folder.write("pin", "1234\n");
    folder.shell(
        "certutil -N -d sql:. -f pin; "
        "openssl req -x509 -key " SIDF_SOURCE_DIR
        "/keys/test-profile-b.pem -subj /CN=b -out b.crt; "
        "openssl pkcs12 -export -inkey " SIDF_SOURCE_DIR
        "/keys/test-profile-b.pem -in b.crt -name b "
        "-passout file:pin -out b.p12; pk12util -i b.p12 -d sql:. -k pin -w pin");
  }

  std::string environment() const { return "SIDF_TEST_NSS=" + folder.path(); }

  std::string entry(int id, const char* scheme = "B") const {
    return concat("- {id: ", id, ", scheme: ", scheme,
                  ", pkcs11: 'pkcs11:token=nss;object=b?module-path=" SIDF_NSS_HSM "&pin-source=", folder.path("pin"),
                  "'}\n");
  }

  Folder folder;
};

}  // namespace sidf::test
