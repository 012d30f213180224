// Puts an X25519 key and a P-256 key, given in hex, into a module's first HSM as the objects a and b, sensitive
// and not extractable. The packaged tools import no X25519 key that may derive.
#include <dlfcn.h>
#include <p11-kit/pkcs11.h>

#include <array>
#include <iostream>

#include "base/hex.hpp"
#include "suci/crypto/kem.hpp"
#include "suci/crypto/p256/point.hpp"

namespace sidf::test {
namespace {

void check_status(CK_RV status) {
  if (status != CKR_OK) throw std::runtime_error("PKCS#11 status " + std::to_string(status));
}

void create_key(CK_FUNCTION_LIST& hsm, CK_SESSION_HANDLE session, CK_OBJECT_CLASS object_class, char label,
                Bytes value) {
  CK_KEY_TYPE type = label == 'a' ? CKK_EC_EDWARDS : CKK_EC;
  Bytes curve = from_hex(label == 'a' ? "06032b656e" : "06082a8648ce3d030107");
  CK_BBOOL yes = CK_TRUE;
  CK_BBOOL no = CK_FALSE;
  std::vector<CK_ATTRIBUTE> attributes = {{CKA_CLASS, &object_class, sizeof object_class},
                                          {CKA_KEY_TYPE, &type, sizeof type},
                                          {CKA_TOKEN, &yes, 1},
                                          {CKA_LABEL, &label, 1},
                                          {CKA_EC_PARAMS, curve.data(), curve.size()}};
  if (object_class == CKO_PUBLIC_KEY) {
    attributes.push_back({CKA_EC_POINT, value.data(), value.size()});
  } else {
    attributes.insert(attributes.end(), {{CKA_VALUE, value.data(), value.size()},
                                         {CKA_DERIVE, &yes, 1},
                                         {CKA_SENSITIVE, &yes, 1},
                                         {CKA_EXTRACTABLE, &no, 1}});
  }
  CK_OBJECT_HANDLE object = 0;
  check_status(hsm.C_CreateObject(session, attributes.data(), attributes.size(), &object));
}

void import_keys(const char* module, const Bytes& x25519, const Bytes& p256) {
  void* library = dlopen(module, RTLD_NOW);
  if (library == nullptr) throw std::runtime_error("cannot load the module");
  CK_FUNCTION_LIST* hsm = nullptr;
  check_status(reinterpret_cast<CK_C_GetFunctionList>(dlsym(library, "C_GetFunctionList"))(&hsm));
  check_status(hsm->C_Initialize(nullptr));
  std::array<CK_SLOT_ID, 8> slots{};
  CK_ULONG count = slots.size();
  check_status(hsm->C_GetSlotList(CK_TRUE, slots.data(), &count));
  CK_SESSION_HANDLE session = 0;
  check_status(hsm->C_OpenSession(slots[0], CKF_SERIAL_SESSION | CKF_RW_SESSION, nullptr, nullptr, &session));
  Bytes pin = {'1', '2', '3', '4'};
  check_status(hsm->C_Login(session, CKU_USER, pin.data(), pin.size()));

  create_key(*hsm, session, CKO_PRIVATE_KEY, 'a', x25519);
  create_key(*hsm, session, CKO_PRIVATE_KEY, 'b', p256);
  const auto point = decode_p256_point(p256_kem().import_private_key(p256, Backend::openssl)->public_key());
  create_key(*hsm, session, CKO_PUBLIC_KEY, 'b', from_hex("0441" + to_hex(encode_uncompressed(point.value()))));
  check_status(hsm->C_Finalize(nullptr));
}

}  // namespace
}  // namespace sidf::test

int main(int argc, char** argv) try {
  if (argc != 4) throw std::invalid_argument("give the module and the two keys");
  sidf::test::import_keys(argv[1], sidf::from_hex(argv[2]), sidf::from_hex(argv[3]));
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
