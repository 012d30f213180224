#pragma once

#include "support/server.hpp"

namespace sidf::test {

inline constexpr const char* softhsm_module = "/usr/lib/softhsm/libsofthsm2.so";

/// An HSM with the published keys in it, as the objects a and b. They cannot be read out of it.
struct SoftHsmStore {
  SoftHsmStore() {
    folder.write("softhsm2.conf", concat("directories.tokendir = ", folder.path("store"), "\nlog.level = ERROR\n"));
    folder.write("pin", "1234\r\n");
    in_hsm_environment("mkdir store; softhsm2-util --init-token --free --label hn --so-pin 0000 --pin 1234");
    in_hsm_environment(concat(SIDF_HSM_IMPORT " ", softhsm_module, " ", private_a, " ", private_b));
  }

  std::string in_hsm_environment(const std::string& command) const {
    return folder.shell(concat("export ", environment(), "; ", command));
  }
  std::string environment() const { return "SOFTHSM2_CONF=" + folder.path("softhsm2.conf"); }

  std::string entry(int id, const char* scheme, const std::string& path,
                    const std::string& pin = "pin-source=file:pin") const {
    return concat("- {id: ", id, ", scheme: ", scheme, ", pkcs11: 'pkcs11:", path, "?module-path=", module_path, "&",
                  pin, "'}\n");
  }

  std::string config() const {
    return concat("sbi: {listen: 127.0.0.1:0}\nkeys:\n", entry(1, "A", "token=hn;object=a"),
                  entry(2, "B", "token=hn;object=b"), entry(30, "A", "object=a"),
                  "- {id: 27, scheme: B, hex: ", private_b, "}\n");
  }

  Outcome check(const std::string& keys) const {
    return run({"env", environment(), SIDF_PROGRAM, "check", "-c", folder.write("check.yaml", "keys:\n" + keys)});
  }

  Folder folder;
  std::string module_path = softhsm_module;
};

class SoftHsm : public testing::Test, protected SoftHsmStore {};

}  // namespace sidf::test
