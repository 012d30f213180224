#include "keyring/hsm/hsm_key.hpp"

#include <algorithm>

#include "keyring/hsm/hsm.hpp"

namespace sidf::keyring::hsm {

HsmKey::HsmKey(Bytes public_key, Hsm& hsm, std::shared_ptr<WatchedKey> key)
    : PrivateKey(std::move(public_key)), hsm_(hsm), key_(std::move(key)) {
  hsm_.add(key_);
}

HsmKey::~HsmKey() { hsm_.remove(key_); }

void HsmKey::agree(ByteView encapsulation, Agreed agreed) const { hsm_.agree(key_, encapsulation, std::move(agreed)); }

bool HsmKey::available() const { return !key_->lost; }

void HsmKey::decapsulate(DecapsulationBatch batch) const {
  std::vector<std::future<void>> ends;
  for (Decapsulation* item : batch) {
    const auto end = std::make_shared<std::promise<void>>();
    ends.push_back(end->get_future());
    static_cast<const HsmKey*>(item->key)->agree(item->encapsulation, [item, end](KemStatus status, ByteView secret) {
      item->status = status;
      std::copy(secret.begin(), secret.end(), item->secret.begin());
      end->set_value();
    });
  }
  for (const std::future<void>& end : ends) end.wait();
}

}  // namespace sidf::keyring::hsm
