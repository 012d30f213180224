#include "suci/crypto/remote_key.hpp"

#include <algorithm>
#include <future>
#include <memory>
#include <vector>

namespace sidf {

void RemoteKey::decapsulate(DecapsulationBatch batch) const {
  std::vector<std::future<void>> ends;
  for (Decapsulation* item : batch) {
    const auto end = std::make_shared<std::promise<void>>();
    ends.push_back(end->get_future());
    item->key->remote()->agree(item->encapsulation, [item, end](KemStatus status, ByteView secret) {
      item->status = status;
      std::copy(secret.begin(), secret.end(), item->secret.begin());
      end->set_value();
    });
  }
  for (const std::future<void>& end : ends) end.wait();
}

}  // namespace sidf
