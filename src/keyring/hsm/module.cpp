#include "keyring/hsm/module.hpp"

#include <p11-kit/p11-kit.h>

#include <cstdlib>
#include <map>

#include "base/errors.hpp"
#include "base/handle.hpp"

namespace sidf::keyring::hsm {
namespace {

/// Starting a library and logging in take longer than a key agreement.
constexpr CallThreads::Limits setup_limits = {.at_once = 1, .threads = 4, .patience = std::chrono::seconds(10)};

std::string silence_of(std::string_view module) {
  return concat("the PKCS#11 module ", module, " hangs: no answer for ", setup_limits.patience.count(), " s");
}

using ModulesByName = std::map<std::string, Module>;

/// The mutex is never held while a library loads, since that can hang too.
struct Registry {
  CallThreads& loader = CallThreads::create(setup_limits);
  std::mutex mutex;
  ModulesByName by_path;
  ModulesByName by_name;

  bool is_loaded(const std::string& path) {
    const std::lock_guard lock(mutex);
    return path.empty() ? !by_name.empty() : by_path.contains(path);
  }

  void add(ModulesByName& modules, const std::string& name, CK_FUNCTION_LIST* functions) {
    const std::lock_guard lock(mutex);
    modules.try_emplace(name, name, functions);
  }

  void load_by_path(const std::string& path) {
    CK_FUNCTION_LIST* functions = p11_kit_module_load(path.c_str(), 0);
    if (functions != nullptr) return add(by_path, path, functions);
    const char* reason = p11_kit_message();
    throw SetupError("the PKCS#11 module ", path,
                     " cannot be loaded: ", reason != nullptr ? reason : "no reason given");
  }

  void load_registered() {
    const Handle<CK_FUNCTION_LIST*, std::free> list(p11_kit_modules_load(nullptr, 0));
    for (CK_FUNCTION_LIST** entry = list.get(); entry != nullptr && *entry != nullptr; ++entry) {
      const Handle<char, std::free> name(p11_kit_module_get_name(*entry));
      if (name) add(by_name, name.get(), *entry);
    }
  }
};

}  // namespace

Module::Module(std::string name, CK_FUNCTION_LIST* functions)
    : name_(std::move(name)), functions_(functions), threads_(CallThreads::create(setup_limits)) {}

std::vector<Module*> Module::find(const std::string& path, const std::string& name) {
  static Registry& registry = *new Registry;  // never destroyed: unloading at exit crashes some libraries
  const auto load = [path] {
    p11_kit_be_quiet();
    path.empty() ? registry.load_registered() : registry.load_by_path(path);
    return true;
  };
  if (!registry.is_loaded(path) && !registry.loader.run(load))
    throw HsmUnavailable(silence_of(path.empty() ? "that p11-kit is loading" : path));
  const std::lock_guard lock(registry.mutex);
  if (!path.empty()) return {&registry.by_path.at(path)};
  std::vector<Module*> modules;
  for (auto& [registered, module] : registry.by_name) {
    if (name.empty() || name == registered) modules.push_back(&module);
  }
  if (modules.empty()) throw SetupError("p11-kit knows no such PKCS#11 module; name its file with module-path");
  return modules;
}

std::string Module::silence() const { return silence_of(name_); }

void Module::start_once() {
  std::call_once(started_, [this] { status_ = p11_kit_module_initialize(functions_); });
  CallThreads::note_progress();
}

std::unique_lock<Gate> Module::use_alone() {
  std::unique_lock alone(gate_, std::try_to_lock);
  if (!alone) throw HsmUnavailable("an earlier call hangs in the PKCS#11 module ", name_);
  return alone;
}

std::optional<CK_TOKEN_INFO> Module::hsm_in(CK_SLOT_ID slot) const {
  CK_TOKEN_INFO info{};
  if (status_ != CKR_OK || (*this)->C_GetTokenInfo(slot, &info) != CKR_OK) return std::nullopt;
  return (info.flags & CKF_TOKEN_INITIALIZED) != 0 ? std::optional(info) : std::nullopt;
}

bool Module::restart_is_due() const {
  const Clock::time_point now = Clock::now();
  const bool some_keys_work = now < last_agreement_.load() + std::chrono::seconds(2);
  return now > last_restart_.load() + std::chrono::seconds(some_keys_work ? 5 : 1);
}

void Module::restart() {
  if (const std::unique_lock alone(gate_, std::try_to_lock); alone) initialise_again();
}

void Module::initialise_again() {
  ++generation_;
  if (status_ == CKR_OK) p11_kit_module_finalize(functions_);
  CallThreads::note_progress();
  status_ = p11_kit_module_initialize(functions_);
  CallThreads::note_progress();
  last_restart_ = Clock::now();
}

}  // namespace sidf::keyring::hsm
