// NSS's softoken, told that its database is in the folder SIDF_TEST_NSS. Operators say that with p11-kit's
// x-init-reserved, but p11-kit reads a configuration only from /etc when it runs as root.
#include <dlfcn.h>
#include <p11-kit/pkcs11.h>

#include <cstdlib>
#include <string>

namespace {

CK_FUNCTION_LIST softoken;
CK_FUNCTION_LIST configured;

CK_RV initialize_with_database(void* arguments) {
  const std::string folder = std::getenv("SIDF_TEST_NSS");  // NOLINT(concurrency-mt-unsafe): nothing sets variables
  std::string parameters = "configdir='sql:" + folder + "' dbTokenDescription='nss' flags=readOnly";
  CK_C_INITIALIZE_ARGS with_parameters = *static_cast<CK_C_INITIALIZE_ARGS*>(arguments);
  with_parameters.pReserved = parameters.data();
  return softoken.C_Initialize(&with_parameters);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" [[gnu::visibility("default")]] CK_RV C_GetFunctionList(CK_FUNCTION_LIST** list) {
  void* library = dlopen("libsoftokn3.so", RTLD_NOW);
  CK_FUNCTION_LIST* real = nullptr;
  if (library == nullptr ||
      reinterpret_cast<CK_C_GetFunctionList>(dlsym(library, "C_GetFunctionList"))(&real) != CKR_OK)
    return CKR_GENERAL_ERROR;
  configured = softoken = *real;
  configured.C_Initialize = initialize_with_database;
  *list = &configured;
  return CKR_OK;
}
