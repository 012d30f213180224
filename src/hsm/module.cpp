#include "hsm/module.hpp"

#include <p11-kit/p11-kit.h>

#include <cstdlib>
#include <map>
#include <mutex>

#include "base/errors.hpp"
#include "base/handle.hpp"

namespace sidf::hsm {
namespace {

struct Registry {
  std::mutex mutex;
  std::map<std::string, Module> by_path;
  std::map<std::string, Module> by_name;
  bool registered_modules_loaded = false;
};

Module& load_by_path(Registry& registry, const std::string& path) {
  if (const auto known = registry.by_path.find(path); known != registry.by_path.end()) return known->second;
  CK_FUNCTION_LIST* functions = p11_kit_module_load(path.c_str(), 0);
  if (functions == nullptr) {
    const char* reason = p11_kit_message();
    throw SetupError("the PKCS#11 module ", path,
                     " cannot be loaded: ", reason != nullptr ? reason : "no reason given");
  }
  if (const CK_RV status = p11_kit_module_initialize(functions); status != CKR_OK) {
    p11_kit_module_release(functions);
    throw SetupError("the PKCS#11 module ", path, " cannot be initialised: ", p11_kit_strerror(status));
  }
  return registry.by_path.try_emplace(path, functions).first->second;
}

void load_registered(Registry& registry) {
  if (std::exchange(registry.registered_modules_loaded, true)) return;
  const Handle<CK_FUNCTION_LIST*, std::free> list(p11_kit_modules_load_and_initialize(0));
  for (CK_FUNCTION_LIST** entry = list.get(); entry != nullptr && *entry != nullptr; ++entry) {
    const Handle<char, std::free> name(p11_kit_module_get_name(*entry));
    if (name) registry.by_name.try_emplace(name.get(), *entry);
  }
}

}  // namespace

std::vector<Module*> Module::find(const std::string& path, const std::string& name) {
  static Registry& registry = *new Registry;  // never destroyed: unloading at exit crashes some libraries
  const std::lock_guard lock(registry.mutex);
  p11_kit_be_quiet();
  if (!path.empty()) return {&load_by_path(registry, path)};
  load_registered(registry);
  std::vector<Module*> modules;
  for (auto& [registered_name, module] : registry.by_name) {
    if (name.empty() || name == registered_name) modules.push_back(&module);
  }
  if (modules.empty()) throw SetupError("p11-kit knows no such PKCS#11 module; name its file with module-path");
  return modules;
}

void Module::restart() {
  const std::unique_lock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (now - last_restart_ < std::chrono::seconds(1)) return;
  last_restart_ = now;
  ++generation_;
  // If this fails, so will the next session, which reports it.
  p11_kit_module_finalize(functions_);
  p11_kit_module_initialize(functions_);
}

}  // namespace sidf::hsm
