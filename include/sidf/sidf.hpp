#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <sidf/result.hpp>
#include <sidf/suci.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sidf {

class KeySet;

enum class Scheme : std::uint8_t { profile_a, profile_b, mlkem768, mlkem768_x25519 };

/// How SUCIs name a home network key.
struct KeyName {
  std::uint8_t id = 0;
  Scheme scheme = Scheme::profile_a;
  /// 12 to 15, for the ML-KEM schemes alone. Unset means 12 for mlkem768 and 13 for the hybrid.
  std::optional<std::uint8_t> scheme_id;
};

struct KeyFile {
  KeyName name;
  std::filesystem::path path;
  /// Set, the key serves this network only, and wins over a key for all.
  std::optional<HomeNetwork> network;
};

struct PublicKey {
  KeyName name;
  std::vector<std::uint8_t> octets;
};

/// Immutable, cheap to copy and safe to use from many threads.
class SIDF_EXPORT KeyStore {
 public:
  /// Reads unencrypted key files. No `served` networks means any.
  static Result<KeyStore> load(std::span<const KeyFile> keys, std::vector<ServedNetwork> served = {});

  /// Gives the SUPI.
  Result<std::string> deconceal(std::string_view suci) const;

  /// Gives a result for each SUCI, in order. Much faster than single calls where the CPU has vector lanes.
  std::vector<Result<std::string>> deconceal(std::span<const std::string_view> sucis) const;

 private:
  explicit KeyStore(std::shared_ptr<const KeySet> keys);

  std::shared_ptr<const KeySet> keys_;
};

struct ConcealOptions {
  /// Unset means the null scheme.
  std::optional<PublicKey> key;
  std::string routing_indicator = "0";
  /// 2 or 3. An IMSI does not show where its MNC ends.
  unsigned mnc_digits = 2;
};

/// The UE's side: a fresh SUCI for a SUPI such as `imsi-001010123456789` or `nai-user@example.com`.
SIDF_EXPORT Result<Suci> conceal(std::string_view supi, const ConcealOptions& options);

}  // namespace sidf
