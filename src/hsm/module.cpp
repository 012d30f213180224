#include "hsm/module.hpp"

#include <p11-kit/p11-kit.h>

#include <cstdlib>
#include <map>

#include "base/errors.hpp"
#include "base/handle.hpp"

namespace sidf::hsm {
namespace {

struct Registry {
  std::mutex mutex;
  std::map<std::string, Module> by_path;
  std::map<std::string, Module> by_name;
};

Module& load_by_path(Registry& registry, const std::string& path) {
  if (const auto known = registry.by_path.find(path); known != registry.by_path.end()) return known->second;
  CK_FUNCTION_LIST* functions = p11_kit_module_load(path.c_str(), 0);
  if (functions == nullptr) {
    const char* reason = p11_kit_message();
    throw SetupError("the PKCS#11 module ", path,
                     " cannot be loaded: ", reason != nullptr ? reason : "no reason given");
  }
  return registry.by_path.try_emplace(path, functions).first->second;
}

std::vector<Module*> load_registered(Registry& registry, const std::string& wanted) {
  if (registry.by_name.empty()) {
    const Handle<CK_FUNCTION_LIST*, std::free> list(p11_kit_modules_load(nullptr, 0));
    for (CK_FUNCTION_LIST** entry = list.get(); entry != nullptr && *entry != nullptr; ++entry) {
      const Handle<char, std::free> name(p11_kit_module_get_name(*entry));
      if (name) registry.by_name.try_emplace(name.get(), *entry);
    }
  }
  std::vector<Module*> modules;
  for (auto& [name, module] : registry.by_name) {
    if (wanted.empty() || wanted == name) modules.push_back(&module);
  }
  if (modules.empty()) throw SetupError("p11-kit knows no such PKCS#11 module; name its file with module-path");
  return modules;
}

}  // namespace

std::vector<Module*> Module::find(const std::string& path, const std::string& name) {
  static Registry& registry = *new Registry;  // never destroyed: unloading at exit crashes some libraries
  const std::lock_guard lock(registry.mutex);
  p11_kit_be_quiet();
  std::vector<Module*> modules =
      path.empty() ? load_registered(registry, name) : std::vector{&load_by_path(registry, path)};
  for (Module* module : modules) module->start_once();
  return modules;
}

void Module::start_once() {
  std::call_once(started_, [this] { status_ = p11_kit_module_initialize(functions_); });
}

std::shared_lock<std::shared_mutex> Module::use() {
  const std::lock_guard turn(turnstile_);
  return std::shared_lock(mutex_);
}

std::unique_lock<std::shared_mutex> Module::use_alone() {
  const std::lock_guard turn(turnstile_);
  return std::unique_lock(mutex_);
}

std::optional<CK_TOKEN_INFO> Module::hsm_in(CK_SLOT_ID slot) {
  const auto one_at_a_time = opening();
  CK_TOKEN_INFO info{};
  if (status_ != CKR_OK || functions_->C_GetTokenInfo(slot, &info) != CKR_OK) return std::nullopt;
  return (info.flags & CKF_TOKEN_INITIALIZED) != 0 ? std::optional(info) : std::nullopt;
}

void Module::restart() {
  const auto alone = use_alone();
  const auto now = std::chrono::steady_clock::now();
  if (last_restart_ && now - *last_restart_ < std::chrono::seconds(1)) return;
  last_restart_ = now;
  initialise_again();
}

void Module::initialise_again() {
  ++generation_;
  if (status_ == CKR_OK) p11_kit_module_finalize(functions_);
  status_ = p11_kit_module_initialize(functions_);
}

}  // namespace sidf::hsm
