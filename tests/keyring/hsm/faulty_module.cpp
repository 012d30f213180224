// A PKCS#11 module that is SoftHSM with faults. The folder of SOFTHSM2_CONF steers it while it runs: a fault is on
// while a file of its name is there, and some read a number from it. It notes what it did in the file `calls`.
// `hang_in_<step>` holds a call until the file goes, and `stuck_in_<step>` holds it for ever.
#include <dlfcn.h>
#include <p11-kit/pkcs11.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <thread>

namespace {

using namespace std::chrono_literals;

CK_FUNCTION_LIST softhsm;
CK_FUNCTION_LIST faulty;
std::atomic<CK_ULONG> open_sessions{0};
std::atomic<CK_ULONG> derivations{0};

std::string path_of(const std::string& name) {
  const std::string conf = std::getenv("SOFTHSM2_CONF");  // NOLINT(concurrency-mt-unsafe): nothing sets variables
  return conf.substr(0, conf.rfind('/') + 1) + name;
}

std::optional<CK_ULONG> fault(const std::string& name) {
  std::ifstream file(path_of(name));
  if (!file) return std::nullopt;
  CK_ULONG number = 0;
  file >> number;
  return number;
}

void note(const char* line) { std::ofstream(path_of("calls"), std::ios::app) << line << '\n'; }

void enter(const std::string& step) {
  if (gettid() == getpid()) note("on the main thread");
  const bool for_ever = fault("stuck_in_" + step).has_value();
  if (for_ever || fault("hang_in_" + step)) note("hanging");
  while (for_ever || fault("hang_in_" + step)) std::this_thread::sleep_for(50ms);
}

[[gnu::destructor]] void unload() { enter("unload"); }

bool is_false(std::span<const CK_ATTRIBUTE> attributes, CK_ATTRIBUTE_TYPE type) {
  for (const CK_ATTRIBUTE& attribute : attributes) {
    if (attribute.type == type) return *static_cast<const CK_BBOOL*>(attribute.pValue) == CK_FALSE;
  }
  return false;
}

CK_RV initialize(void* arguments) {
  enter("initialize");
  open_sessions = 0;
  const auto status = fault("initialize_status");
  return status ? *status : softhsm.C_Initialize(arguments);
}

CK_RV finalize(void* reserved) {
  enter("finalize");
  return softhsm.C_Finalize(reserved);
}

CK_RV get_token_info(CK_SLOT_ID slot, CK_TOKEN_INFO* info) {
  const CK_RV status = softhsm.C_GetTokenInfo(slot, info);
  if (fault("final_try")) info->flags |= CKF_USER_PIN_FINAL_TRY;
  note("looked");
  return status;
}

CK_RV open_session(CK_SLOT_ID slot, CK_FLAGS flags, void* application, CK_NOTIFY notify, CK_SESSION_HANDLE* session) {
  enter("open");
  const bool writes = (flags & CKF_RW_SESSION) != 0;
  if (fault("only_read_write") && !writes) return CKR_FUNCTION_FAILED;
  if (fault("only_read_only") && writes) return CKR_TOKEN_WRITE_PROTECTED;
  if (const auto limit = fault("session_limit"); limit && open_sessions >= *limit) {
    note("session refused");
    return CKR_SESSION_COUNT;
  }
  const CK_RV status = softhsm.C_OpenSession(slot, flags, application, notify, session);
  if (status == CKR_OK) ++open_sessions;
  return status;
}

CK_RV close_session(CK_SESSION_HANDLE session) {
  enter("close");
  const CK_RV status = softhsm.C_CloseSession(session);
  note("closed");
  if (status == CKR_OK) --open_sessions;
  return status;
}

CK_RV log_in(CK_SESSION_HANDLE session, CK_USER_TYPE user, CK_BYTE* pin, CK_ULONG size) {
  enter("login");
  note("login");
  if (const auto status = fault("login_status")) return *status;
  const CK_RV status = softhsm.C_Login(session, user, pin, size);
  if (status != CKR_PIN_INCORRECT) return status;
  note("wrong PIN");
  return fault("wrong_pin_status").value_or(status);
}

CK_RV find_objects(CK_SESSION_HANDLE session, CK_OBJECT_HANDLE* objects, CK_ULONG most, CK_ULONG* count) {
  enter("find");
  const auto status = fault("find_status");
  return status ? *status : softhsm.C_FindObjects(session, objects, most, count);
}

/// sidf checks a key with the curve's base point.
bool is_base_point(const CK_MECHANISM& mechanism) {
  const CK_BYTE* point = static_cast<const CK_ECDH1_DERIVE_PARAMS*>(mechanism.pParameter)->pPublicData;
  const std::string start(point, point + 5);
  return start == std::string("\x09\0\0\0\0", 5) || start == "\x04\x6b\x17\xd1\xf2";
}

CK_RV derive_key(CK_SESSION_HANDLE session, CK_MECHANISM* mechanism, CK_OBJECT_HANDLE key, CK_ATTRIBUTE* attributes,
                 CK_ULONG count, CK_OBJECT_HANDLE* derived) {
  enter("derive");
  if (!is_base_point(*mechanism)) enter("suci");
  if (const auto milliseconds = fault("one_at_a_time")) {
    static std::mutex chip;
    const std::lock_guard lock(chip);
    std::this_thread::sleep_for(std::chrono::milliseconds(*milliseconds));
  }
  // As over a network, so that calls overlap.
  if (fault("session_limit")) std::this_thread::sleep_for(1ms);
  if (const auto status = fault("derive_status")) return *status;
  if (const auto status = fault("point_status"); status && !is_base_point(*mechanism)) return *status;
  if (const auto every = fault("fail_every"); every && ++derivations % *every == 0) return CKR_DEVICE_ERROR;
  if (fault("only_private") && is_false({attributes, count}, CKA_PRIVATE)) return CKR_ATTRIBUTE_VALUE_INVALID;
  if (const auto status = fault("only_sensitive"); status && is_false({attributes, count}, CKA_SENSITIVE))
    return *status;
  return softhsm.C_DeriveKey(session, mechanism, key, attributes, count, derived);
}

CK_RV get_attributes(CK_SESSION_HANDLE session, CK_OBJECT_HANDLE object, CK_ATTRIBUTE* attributes, CK_ULONG count) {
  const auto status = fault(attributes->type == CKA_VALUE ? "value_status" : "attribute_status");
  return status ? *status : softhsm.C_GetAttributeValue(session, object, attributes, count);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" [[gnu::visibility("default")]] CK_RV C_GetFunctionList(CK_FUNCTION_LIST** list) {
  enter("load");
  void* library = dlopen("/usr/lib/softhsm/libsofthsm2.so", RTLD_NOW);
  CK_FUNCTION_LIST* real = nullptr;
  if (library == nullptr ||
      reinterpret_cast<CK_C_GetFunctionList>(dlsym(library, "C_GetFunctionList"))(&real) != CKR_OK)
    return CKR_GENERAL_ERROR;
  faulty = softhsm = *real;
  faulty.C_Initialize = initialize;
  faulty.C_Finalize = finalize;
  faulty.C_GetTokenInfo = get_token_info;
  faulty.C_OpenSession = open_session;
  faulty.C_CloseSession = close_session;
  faulty.C_Login = log_in;
  faulty.C_FindObjects = find_objects;
  faulty.C_DeriveKey = derive_key;
  faulty.C_GetAttributeValue = get_attributes;
  *list = &faulty;
  return CKR_OK;
}
