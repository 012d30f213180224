#pragma once

#include <p11-kit/pkcs11.h>

#include "keyring/hsm/softhsm.hpp"

namespace sidf::test {

/// faulty_module.cpp has the names of the faults.
struct FaultyStore : SoftHsmStore {
  FaultyStore() {
    module_path = SIDF_FAULTY_HSM;
    folder.write("calls", "");
  }

  void inject(const std::string& fault, CK_ULONG number = 0) const { folder.write(fault, std::to_string(number)); }
  void mend(const std::string& fault) const { std::filesystem::remove(folder.path(fault)); }
  std::size_t calls(std::string_view kind) const { return count_of(file_text(folder.path("calls")), kind); }

  Server serve() const { return {folder, config(), {"env", environment()}}; }
  Outcome check_both() const { return check(entry(1, "A", "object=a") + entry(2, "B", "object=b")); }

  Process start(const std::string& settings) const {
    return Process({"env", environment(), SIDF_PROGRAM, "serve", "-c", folder.write("sidf.yaml", settings)});
  }

  void change_pin(const char* from, const char* to) const {
    in_hsm_environment(concat("pkcs11-tool --module ", softhsm_module, " --token-label hn --login --pin ", from,
                              " --change-pin --new-pin ", to));
  }

  /// The HSM is away, which ends its sessions and the login, until the log says this.
  void interrupt(const Server& server, std::string_view until) const {
    inject("derive_status", CKR_DEVICE_REMOVED);
    EXPECT_TRUE(server.logs(until)) << server.log();
    mend("derive_status");
  }

  /// Until each lost key has been looked for twice more.
  void await_probes() const {
    EXPECT_TRUE(eventually([this, target = calls("looked") + 12] { return calls("looked") >= target; }));
  }

  static bool shows_up(const Server& server, double up) {
    return eventually([&] { return server.metric("sidf_hsm_up{hsm=\"hn\"}") == up; });
  }

  static bool recovers(Http2Client& client) {
    return eventually(
        [&] { return client.deconceal(suci_a).status() == 200 && client.deconceal(suci_b).status() == 200; });
  }

  static bool says(const Process& process, std::string_view text) {
    return eventually([&] { return process.err().find(text) != std::string::npos; });
  }
};

class FaultyHsm : public testing::Test, protected FaultyStore {};

}  // namespace sidf::test
