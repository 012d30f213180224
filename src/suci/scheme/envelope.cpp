#include "suci/scheme/envelope.hpp"

#include <array>
#include <optional>

#include "suci/identity/fields.hpp"

namespace sidf {
namespace {

/// The key derivation, cipher and MAC of one profile, for one thread. It holds the keys of the SUCI at hand.
class Suite {
 public:
  explicit Suite(const Profile& profile)
      : profile_(profile), kdf_(profile.hash), cipher_(profile.cipher), mac_(profile.mac) {}

  void derive_keys(ByteView secret, ByteView encapsulation, ByteView public_key) {
    shared_info_.clear();
    profile_.kem().append_canonical(encapsulation, shared_info_);
    if (!profile_.binding_label.empty()) {
      append(shared_info_, public_key);
      append(shared_info_, as_bytes(profile_.binding_label));
    }
    holds_keys_ = true;
    kdf_.derive(secret, shared_info_, keys());
  }

  Tag tag(ByteView ciphertext) { return mac_.tag(mac_key(), ciphertext); }
  bool verify(const Envelope& envelope) { return mac_.verify(mac_key(), envelope.ciphertext, envelope.tag); }

  void apply_cipher(ByteView in, MutableBytes out) {
    cipher_.apply(keys().first(cipher_.key_size()), keys().subspan(cipher_.key_size(), CounterCipher::block_size), in,
                  out);
  }

  /// OpenSSL's contexts keep their last key and cannot be cleared, so each is given a key that is no secret.
  void forget_keys() {
    if (!std::exchange(holds_keys_, false)) return;
    std::array<std::uint8_t, CounterCipher::block_size> filler{};
    kdf_.derive(filler, filler, keys());
    tag(filler);
    apply_cipher(filler, filler);
  }

 private:
  MutableBytes keys() {
    return MutableBytes(keys_).first(cipher_.key_size() + CounterCipher::block_size + Authenticator::key_size);
  }
  ByteView mac_key() { return keys().last(Authenticator::key_size); }

  const Profile& profile_;
  X963Kdf kdf_;
  CounterCipher cipher_;
  Authenticator mac_;
  Bytes shared_info_;
  SecretArray<80> keys_;
  bool holds_keys_ = false;
};

class ThreadSuites {
 public:
  Suite& of(const Profile& profile) {
    auto& suite = suites_[static_cast<std::size_t>(profile.scheme)];
    if (!suite) suite.emplace(profile);
    return *suite;
  }

  void forget_keys() {
    for (auto& suite : suites_) {
      if (suite) suite->forget_keys();
    }
  }

 private:
  std::array<std::optional<Suite>, 4> suites_;
};

ThreadSuites& thread_suites() {
  thread_local ThreadSuites suites;
  return suites;
}

MaybeFault finish_opening(const Opening& opening, KemStatus status, ByteView secret, Suite& suite) {
  switch (status) {
    case KemStatus::bad_point: return bad_point;
    case KemStatus::zero_secret: return zero_secret;
    case KemStatus::unavailable: return key_unavailable;
    case KemStatus::ok: break;
  }
  const Envelope envelope = *split_envelope(*opening.profile, opening.output);
  suite.derive_keys(secret, envelope.encapsulation, opening.key->public_key());
  if (!suite.verify(envelope)) return wrong_tag;
  opening.plaintext->resize(envelope.ciphertext.size());
  suite.apply_cipher(envelope.ciphertext, *opening.plaintext);
  return {};
}

/// Tries SUCIs again, with another library, that failed with a secret from crypto_mb's X25519. Every forged SUCI comes
/// here, so the speed matters, and they are computed as one batch.
void recheck_doubtful(std::span<Opening* const> openings, std::span<Decapsulation> decapsulations,
                      ThreadSuites& suites) {
  for (Decapsulation& item : decapsulations) item.recheck = true;
  decapsulate_all(decapsulations);
  for (std::size_t i = 0; i < openings.size(); ++i) {
    Opening& opening = *openings[i];
    opening.fault =
        finish_opening(opening, decapsulations[i].status, decapsulations[i].secret, suites.of(*opening.profile));
    if (!opening.fault) note_backend_disagreement();
  }
}

}  // namespace

std::optional<Envelope> split_envelope(const Profile& profile, ByteView output) {
  const std::size_t head = profile.kem().encapsulation_size(output);
  if (output.size() <= head + tag_size || output.size() > head + max_nai_part + tag_size) return std::nullopt;
  return Envelope{output.first(head), output.subspan(head, output.size() - head - tag_size), output.last(tag_size)};
}

void open_envelopes(std::span<Opening> openings) {
  Wiped<std::array<std::array<std::uint8_t, max_secret_size>, max_batch>> secrets;
  std::array<Decapsulation, max_batch> decapsulations;
  std::size_t count = 0;
  for (Opening& opening : openings) {
    const auto envelope = split_envelope(*opening.profile, opening.output);
    opening.fault = envelope ? MaybeFault{} : wrong_length;
    if (!envelope) continue;
    decapsulations[count] = {opening.key, envelope->encapsulation,
                             MutableBytes(secrets[count]).first(opening.profile->kem().secret_size())};
    ++count;
  }
  decapsulate_all(std::span(decapsulations).first(count));

  ThreadSuites& suites = thread_suites();
  // The decapsulations that need a recheck are gathered at the front of their array, over those that are done with.
  std::array<Opening*, max_batch> in_doubt;
  std::size_t doubts = 0;
  std::size_t next = 0;
  for (Opening& opening : openings) {
    if (opening.fault) continue;
    const Decapsulation& done = decapsulations[next++];
    opening.fault = finish_opening(opening, done.status, done.secret, suites.of(*opening.profile));
    if (opening.fault && done.doubtful) {
      in_doubt[doubts] = &opening;
      decapsulations[doubts++] = done;
    }
  }
  if (doubts != 0) recheck_doubtful(std::span(in_doubt).first(doubts), std::span(decapsulations).first(doubts), suites);
  suites.forget_keys();
}

void open_decapsulated(Opening& opening, KemStatus status, ByteView secret) {
  Suite& suite = thread_suites().of(*opening.profile);
  opening.fault = finish_opening(opening, status, secret, suite);
  suite.forget_keys();
}

Bytes seal_envelope(const Profile& profile, ByteView public_key, ByteView plaintext) {
  Encapsulated sealed = profile.kem().encapsulate(public_key);
  Suite& suite = thread_suites().of(profile);
  suite.derive_keys(sealed.secret, sealed.encapsulation, public_key);
  Bytes output = std::move(sealed.encapsulation);
  Bytes ciphertext(plaintext.size());
  suite.apply_cipher(plaintext, ciphertext);
  append(output, ciphertext);
  append(output, suite.tag(ciphertext));
  suite.forget_keys();
  return output;
}

}  // namespace sidf
