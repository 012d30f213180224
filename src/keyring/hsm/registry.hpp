#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "keyring/hsm/supervisor.hpp"

// A call into a PKCS#11 module can hang for ever, and nothing can interrupt it. So only the jobs of a CallThreads call
// a module, and every other thread waits for such a job with a deadline, or not at all. The parts are:
//
//   Module       one loaded PKCS#11 library, which may reach several HSMs
//   Connection   the process's login to one HSM in one slot, and its sessions
//   BlockingKey  one private key in an HSM, used through calls that may hang
//   Supervisor   runs the calls for one HSM's keys as jobs, and keeps track of which keys work
//   KeyProxy     the RemoteKey in a KeySet, which passes each agreement to the Supervisor (supervisor.cpp)
//
// The order of the locks. A thread that holds one of these may take only those further down:
//
//   1. a Module's Gate, through use() or use_alone(), and only once
//   2. SessionPool::queue_
//   3. a Module's opening()
//   4. SessionPool::mutex_
//   5. Registry::mutex_
//   6. Supervisor::mutex_
//   7. CallThreads::mutex_, BlockingKey::connection_mutex_, the Gate's inner mutex, and the log's
//
// Locks 1 to 4 are held while a module is called, so only jobs take them. Locks 5 to 7 never are, so any thread may
// take them without the risk of a hang.
namespace sidf::keyring::hsm {

/// Owns all that belongs to the whole process and must therefore outlast a reload. Its watchdog thread gives up the
/// jobs that hang, and starts the probes. It is never destroyed, since a hung call may still use any part of it.
class Registry {
 public:
  /// Creates the registry on the first call.
  static Registry& instance();
  /// Null if no HSM key was ever asked for.
  static Registry* if_created();

  /// Loads the library at `path`. Without a path, loads those that are registered with p11-kit, and returns all of them
  /// or the one called `name`. Throws SetupError.
  std::vector<Module*> find_modules(const std::string& path, const std::string& name);

  /// The connection to the HSM that `info` describes. All keys in that HSM share it, and it closes with the last one.
  std::shared_ptr<Connection> connection_to(Module& module, CK_SLOT_ID slot, const CK_TOKEN_INFO& info);

  /// Hands a key that has just worked to the supervisor of its HSM, and returns the key's proxy.
  std::unique_ptr<PrivateKey> supervise(const Connection& connection, std::unique_ptr<BlockingKey> key);

  std::vector<Health> health();

  /// The greatest activity among all threads that call modules.
  CallThreads::Activity activity();

 private:
  using ModulesByName = std::map<std::string, Module*>;

  struct Slot {
    std::weak_ptr<Connection> connection;
    /// These outlast the connection, so that a refused PIN is not tried again after all keys were closed.
    std::vector<SecretBytes> refused_pins;
  };

  Registry();

  void load_by_path(const std::string& path);
  void load_registered();
  void add_module(ModulesByName& index, const std::string& name, CK_FUNCTION_LIST* functions);
  std::vector<CallThreads*> all_threads();
  std::vector<Health> health_while_locked();
  [[noreturn]] void watch();

  /// Loading a library runs its code, which can hang too.
  CallThreads loader_{Module::setup_limits};
  /// Guards all that follows. No entry is ever removed, so a reference to one stays valid without the lock.
  std::mutex mutex_;
  /// By the dynamic linker's handle, since several paths and names may lead to one library.
  std::map<const void*, Module> modules_;
  ModulesByName by_path_;
  ModulesByName by_registered_name_;
  /// By module, slot and the HSM's identity.
  std::map<std::tuple<const Module*, CK_SLOT_ID, std::string>, Slot> slots_;
  /// By module and the HSM's identity, but not by slot: a supervisor keeps its keys when their HSM moves.
  std::map<std::pair<const Module*, std::string>, Supervisor> supervisors_;
};

}  // namespace sidf::keyring::hsm
