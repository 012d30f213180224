#include "keyring/hsm/process_end.hpp"

#include <unistd.h>

#include <cstdio>
#include <thread>
#include <tuple>

#include "keyring/hsm/call_threads.hpp"

namespace sidf::keyring::hsm {

void end_process_if_in_use(int exit_code) {
  if (!CallThreads::any_created()) return;
  for (std::FILE* stream : {stdout, stderr}) std::ignore = std::fflush(stream);
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(1);
  while (CallThreads::any_busy() && Clock::now() < deadline) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  _exit(exit_code);
}

}  // namespace sidf::keyring::hsm
