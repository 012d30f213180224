#include "keyring/hsm/registry.hpp"

#include <dlfcn.h>
#include <p11-kit/p11-kit.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "base/errors.hpp"
#include "base/forced_exit.hpp"
#include "base/handle.hpp"

// LeakSanitizer's check. The symbol is weak, so it is null in a program without that sanitizer.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::weak, gnu::visibility("default")]] void __lsan_do_leak_check();

namespace sidf::keyring::hsm {
namespace {

#ifdef SIDF_SANITIZED
constexpr std::chrono::seconds time_to_close_sessions{5};
#else
constexpr std::chrono::seconds time_to_close_sessions{1};
#endif

std::atomic<Registry*> created_registry{nullptr};

/// p11-kit wraps a library in a new function list at each load, so the list does not tell whether two are the same. The
/// dynamic linker's handle does. A module that p11-kit reaches in another process has none, and is known by its list.
const void* loaded_handle(CK_FUNCTION_LIST* functions) {
  const Handle<char, std::free> file(p11_kit_module_get_filename(functions));
  const void* handle = file && *file != '\0' ? dlopen(file.get(), RTLD_LAZY | RTLD_NOLOAD) : nullptr;
  return handle != nullptr ? handle : functions;
}

/// Closing a connection's sessions may hang, so only a job does it.
void delete_in_job(Connection* connection) {
  if (CallThreads::given_up() == nullptr)
    return connection->module().threads().post([connection] { delete connection; });
  delete connection;
}

/// A second HSM with the label "hn" is called "hn (2)" in the log and the metrics.
std::string unused_name(const std::string& label, const std::vector<Health>& in_use) {
  std::string name = label;
  const auto has_name = [&](const Health& other) { return other.name == name; };
  for (unsigned number = 2; std::any_of(in_use.begin(), in_use.end(), has_name); ++number)
    name = concat(label, " (", number, ")");
  return name;
}

}  // namespace

Registry& Registry::instance() {
  static Registry& registry = *new Registry;
  return registry;
}

Registry* Registry::if_created() { return created_registry; }

Registry::Registry() {
  std::thread([this] { watch(); }).detach();
  created_registry = this;
}

std::vector<Module*> Registry::find_modules(const std::string& path, const std::string& name) {
  std::unique_lock lock(mutex_);
  if (path.empty() ? by_registered_name_.empty() : !by_path_.contains(path)) {
    lock.unlock();
    const auto loaded = loader_.run([this, path] {
      p11_kit_be_quiet();
      path.empty() ? load_registered() : load_by_path(path);
      return true;
    });
    if (!loaded) throw HsmUnavailable(Module::silence_of(path.empty() ? "that p11-kit is loading" : path));
    lock.lock();
  }
  if (!path.empty()) return {by_path_.at(path)};
  std::vector<Module*> found;
  for (const auto& [registered, module] : by_registered_name_) {
    if (name.empty() || name == registered) found.push_back(module);
  }
  if (found.empty()) throw SetupError("p11-kit knows no such PKCS#11 module; name its file with module-path");
  return found;
}

void Registry::load_by_path(const std::string& path) {
  CK_FUNCTION_LIST* functions = p11_kit_module_load(path.c_str(), 0);
  if (functions != nullptr) return add_module(by_path_, path, functions);
  const char* reason = p11_kit_message();
  throw SetupError("the PKCS#11 module ", path, " cannot be loaded: ", reason != nullptr ? reason : "no reason given");
}

void Registry::load_registered() {
  const Handle<CK_FUNCTION_LIST*, std::free> list(p11_kit_modules_load(nullptr, 0));
  for (CK_FUNCTION_LIST** entry = list.get(); entry != nullptr && *entry != nullptr; ++entry) {
    const Handle<char, std::free> name(p11_kit_module_get_name(*entry));
    if (name) add_module(by_registered_name_, name.get(), *entry);
  }
}

// A library must have only one Module. p11-kit finalises a library when the last of its wrappers is finalised, so with
// two Modules neither could ever restart it.
void Registry::add_module(ModulesByName& index, const std::string& name, CK_FUNCTION_LIST* functions) {
  const void* handle = loaded_handle(functions);
  const std::lock_guard lock(mutex_);
  index.try_emplace(name, &modules_.try_emplace(handle, name, functions).first->second);
}

std::shared_ptr<Connection> Registry::connection_to(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info) {
  const std::lock_guard lock(mutex_);
  Slot& known = slots_[{&module, slot, Connection::identity_of(info)}];
  std::shared_ptr<Connection> connection = known.connection.lock();
  if (!connection)
    known.connection = connection = {new Connection(module, slot, info, known.refused_pins), delete_in_job};
  return connection;
}

std::unique_ptr<PrivateKey> Registry::supervise(const Connection& connection, std::unique_ptr<BlockingKey> key) {
  const std::lock_guard lock(mutex_);
  const std::string name = unused_name(connection.label(), health_while_locked());
  return supervisors_[{&connection.module(), connection.identity()}].add(std::move(key), name);
}

std::vector<Health> Registry::health() {
  const std::lock_guard lock(mutex_);
  return health_while_locked();
}

std::vector<Health> Registry::health_while_locked() {
  std::vector<Health> all;
  for (auto& [identity, supervisor] : supervisors_) {
    if (auto one = supervisor.health()) all.push_back(std::move(*one));
  }
  return all;
}

// The supervisors come before the modules, because the end of a supervisor's job can start a module's.
std::vector<CallThreads*> Registry::all_threads() {
  const std::lock_guard lock(mutex_);
  std::vector<CallThreads*> all = {&loader_};
  for (auto& [identity, supervisor] : supervisors_) all.push_back(&supervisor.threads());
  for (auto& [handle, module] : modules_) all.push_back(&module.threads());
  return all;
}

CallThreads::Activity Registry::activity() {
  CallThreads::Activity greatest = CallThreads::Activity::idle;
  for (CallThreads* threads : all_threads()) greatest = std::max(greatest, threads->activity());
  return greatest;
}

void Registry::watch() {
  while (true) {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    for (CallThreads* threads : all_threads()) threads->give_up_hanging_jobs();
    const std::lock_guard lock(mutex_);
    for (auto& [identity, supervisor] : supervisors_) supervisor.probe_next();
  }
}

std::vector<Health> health() {
  Registry* registry = Registry::if_created();
  return registry != nullptr ? registry->health() : std::vector<Health>();
}

void end_process_if_in_use(int exit_code) {
  using enum CallThreads::Activity;
  Registry* registry = Registry::if_created();
  if (registry == nullptr) return;
  for (std::FILE* stream : {stdout, stderr}) std::ignore = std::fflush(stream);
  const Clock::time_point deadline = Clock::now() + time_to_close_sessions;
  CallThreads::Activity activity = idle;
  while ((activity = registry->activity()) == working && Clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  // _exit skips the leak check along with the module's destructors, so it is run here. SoftHSM and NSS need no
  // suppressions. For a module that leaks, name its file in LSAN_OPTIONS=suppressions=..., and leave the check on.
  if (__lsan_do_leak_check != nullptr) __lsan_do_leak_check();
  if (activity != idle) exit_by_force(exit_code);
  _exit(exit_code);
}

}  // namespace sidf::keyring::hsm
