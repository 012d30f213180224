// For valgrind: the secret parts of the key are marked undefined, so that it reports any branch or address that
// depends on them. With an argument, the program itself branches on the result, to show that it would be caught.
#include <valgrind/memcheck.h>

#include <cstdio>

#include "suci/crypto/mlkem/mlkem768.hpp"

int main(int argc, char** /*argv*/) try {
  using namespace sidf;
  SecretBytes encoded = mlkem::expand_seed(Bytes(mlkem::seed_size, 7));
  Bytes ciphertext(mlkem::ciphertext_size);
  Bytes sent(mlkem::secret_size);
  mlkem::EncapsulationKey(mlkem::encapsulation_key_in(encoded)).encapsulate(Bytes(32, 9), ciphertext, sent);

  VALGRIND_MAKE_MEM_UNDEFINED(encoded.data(), mlkem::vector_size);
  VALGRIND_MAKE_MEM_UNDEFINED(&encoded[encoded.size() - 32], 32);
  const mlkem::DecapsulationKey key(encoded);
  for (const bool damaged : {false, true}) {
    ciphertext[5] ^= damaged ? 1 : 0;
    Bytes received(mlkem::secret_size);
    key.decapsulate(ciphertext, received);
    if (argc == 1) VALGRIND_MAKE_MEM_DEFINED(received.data(), received.size());
    if ((received == sent) == damaged) return 1;
  }
  return 0;
} catch (const std::exception&) {
  return 1;
}
