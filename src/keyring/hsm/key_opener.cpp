#include <thread>

#include "keyring/hsm/hsm.hpp"
#include "keyring/hsm/hsm_key.hpp"
#include "keyring/hsm/public_key.hpp"
#include "keyring/hsm/status.hpp"

namespace sidf::keyring::hsm {
namespace {

Bytes log_in_and_read_public_key(Device& device, const KeyLocation& location, KeyAlgorithm algorithm) {
  try {
    if (location.pin()) device.adopt_pin(*location.pin());
    const Device::Lease lease = device.lease();
    return read_public_key(*lease.session, location.find_key(*lease.session), algorithm);
  } catch (const HsmUnavailable&) {
    device.close_sessions();
    throw;
  }
}

}  // namespace

template <typename Step>
auto KeyOpener::ask(Module& module, Step step) {
  if (!silent_.contains(&module)) {
    if (auto result = module.threads().run(std::move(step))) return std::move(*result);
    silent_.insert(&module);
  }
  throw HsmUnavailable(module.silence());
}

std::shared_ptr<Device> KeyOpener::find_device(const std::shared_ptr<KeyLocation>& location, bool restart) {
  Matches all;
  for (Module* module : location->modules()) {
    try {
      const Matches some = ask(*module, [module, location, restart] {
        module->start_once();
        if (restart) module->restart();
        return location->search(*module);
      });
      all.devices.insert(all.devices.end(), some.devices.begin(), some.devices.end());
      if (!some.hint.empty()) all.hint = some.hint;
    } catch (const HsmUnavailable& error) {
      if (location->modules().size() == 1) throw;
      all.hint = concat("; ", error.what());
    }
  }
  return all.the_one();
}

void KeyOpener::settle_pin(const std::shared_ptr<Device>& device, KeyLocation& location) {
  const auto first = first_pins_.find(device);
  if (first == first_pins_.end() || equal_in_constant_time(first->second, *location.pin())) return;
  warnings_.emplace_back("keys on one HSM give different PINs, and only the first is used; give them all the same");
  location.replace_pin(first->second);
}

std::unique_ptr<PrivateKey> KeyOpener::connect(KeyAlgorithm algorithm, const std::shared_ptr<KeyLocation>& location,
                                               bool restart) {
  const std::shared_ptr<Device> device = find_device(location, restart);
  if (location->pin()) settle_pin(device, *location);
  Bytes public_key = ask(device->module(), [device, location, algorithm] {
    Bytes read = log_in_and_read_public_key(*device, *location, algorithm);
    // The login lasts while the device is held. So a login that is merely too slow serves the next try of `serve`.
    if (*CallThreads::given_up()) std::this_thread::sleep_for(std::chrono::seconds(3));
    return read;
  });
  if (location->pin()) first_pins_.try_emplace(device, *location->pin());
  auto key = std::make_shared<WatchedKey>(std::make_unique<KeyLink>(public_key, algorithm, location, device));
  return std::make_unique<HsmKey>(std::move(public_key), Hsm::of(*device), std::move(key));
}

std::unique_ptr<PrivateKey> KeyOpener::open(const Profile& profile, const std::string& uri,
                                            const std::filesystem::path& folder) {
  const KeyAlgorithm algorithm = profile.kem().parts()[0];
  if (algorithm == KeyAlgorithm::mlkem768) throw SetupError("pkcs11 keys are for schemes A and B only");
  require_usable(algorithm);  // sidf checks points itself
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
