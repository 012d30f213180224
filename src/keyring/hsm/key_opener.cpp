#include <thread>

#include "keyring/hsm/hsm.hpp"
#include "keyring/hsm/public_key.hpp"
#include "keyring/hsm/registry.hpp"
#include "keyring/hsm/status.hpp"

namespace sidf::keyring::hsm {
namespace {

Bytes log_in_and_read_public_key(Connection& connection, const KeyLocation& location, KeyAlgorithm algorithm) {
  try {
    if (location.pin()) connection.adopt_pin(*location.pin());
    const Connection::Lease lease = connection.lease();
    return read_public_key(*lease.session, location.find_key(*lease.session), algorithm);
  } catch (const HsmUnavailable&) {
    connection.close_sessions();
    throw;
  }
}

}  // namespace

/// Runs `step` as a job of the module, and waits for it. Throws HsmUnavailable if it hangs.
template <typename Step>
auto KeyOpener::ask(Module& module, Step step) {
  if (!silent_.contains(&module)) {
    if (auto result = module.threads().run(std::move(step))) return std::move(*result);
    silent_.insert(&module);
  }
  throw HsmUnavailable(module.silence());
}

std::shared_ptr<Connection> KeyOpener::find_connection(const std::shared_ptr<KeyLocation>& location, bool restart) {
  Matches all;
  for (Module* module : location->modules()) {
    try {
      const Matches some = ask(*module, [module, location, restart] {
        module->start_once();
        if (restart) module->restart();
        return location->search(*module);
      });
      all.connections.insert(all.connections.end(), some.connections.begin(), some.connections.end());
      if (!some.hint.empty()) all.hint = some.hint;
    } catch (const HsmUnavailable& error) {
      if (location->modules().size() == 1) throw;
      all.hint = concat("; ", error.what());
    }
  }
  return all.the_one();
}

void KeyOpener::settle_pin(const std::shared_ptr<Connection>& connection, KeyLocation& location) {
  const auto first = first_pins_.find(connection);
  if (first == first_pins_.end() || equal_in_constant_time(first->second, *location.pin())) return;
  warnings_.emplace_back("keys on one HSM give different PINs, and only the first is used; give them all the same");
  location.replace_pin(first->second);
}

std::unique_ptr<PrivateKey> KeyOpener::connect(KeyAlgorithm algorithm, const std::shared_ptr<KeyLocation>& location,
                                               bool restart) {
  const std::shared_ptr<Connection> connection = find_connection(location, restart);
  if (location->pin()) settle_pin(connection, *location);
  Bytes public_key = ask(connection->module(), [connection, location, algorithm] {
    Bytes read = log_in_and_read_public_key(*connection, *location, algorithm);
    // If this job was given up, the HSM's login is slow but has now succeeded. The login lasts only while someone holds
    // the connection, so the job holds it until `serve` makes its next attempt, which then need not log in.
    if (*CallThreads::given_up()) std::this_thread::sleep_for(std::chrono::seconds(3));
    return read;
  });
  if (location->pin()) first_pins_.try_emplace(connection, *location->pin());
  return Registry::instance().supervise(
      *connection, std::make_unique<BlockingKey>(std::move(public_key), algorithm, location, connection));
}

std::unique_ptr<PrivateKey> KeyOpener::open(const Profile& profile, const std::string& uri,
                                            const std::filesystem::path& folder) {
  const KeyAlgorithm algorithm = profile.kem().parts()[0];
  if (algorithm == KeyAlgorithm::mlkem768) throw SetupError("pkcs11 keys are for schemes A and B only");
  require_usable(algorithm);  // even with the key in an HSM, sidf checks the points with this algorithm
  const auto location = std::make_shared<KeyLocation>(uri, folder);
  try {
    return connect(algorithm, location, false);
  } catch (const PinRefused&) {
    throw;
  } catch (const SetupError&) {
    // The library may not have seen an HSM or a key that came after it started.
    return connect(algorithm, location, true);
  }
}

}  // namespace sidf::keyring::hsm
