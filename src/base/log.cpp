#include "base/log.hpp"

#include <spdlog/async_logger.h>
#include <spdlog/details/thread_pool.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <array>
#include <ctime>
#include <memory>
#include <mutex>

#include "base/json_text.hpp"
#include "base/text.hpp"

namespace sidf::log {
namespace {

std::atomic<Level> lowest_level{Level::off};
std::atomic<bool> identities_shown{false};
// Guards the next three, since an HSM's thread may log while a sink comes or goes.
std::mutex sink_mutex;
Format line_format = Format::text;
std::shared_ptr<spdlog::details::thread_pool> writer_thread;
std::shared_ptr<spdlog::async_logger> logger;

}  // namespace

Sink::Sink(const Settings& settings) {
  constexpr std::size_t queued_lines = 1024;
  const std::lock_guard lock(sink_mutex);
  writer_thread = std::make_shared<spdlog::details::thread_pool>(queued_lines, 1);
  logger = std::make_shared<spdlog::async_logger>("sidf", std::make_shared<spdlog::sinks::stderr_sink_mt>(),
                                                  writer_thread, spdlog::async_overflow_policy::overrun_oldest);
  logger->set_level(spdlog::level::debug);
  line_format = settings.format;
  logger->set_pattern(line_format == Format::json ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l","message":%v})"
                                                  : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
                      spdlog::pattern_time_type::utc);
  adjust(settings);
}

Sink::~Sink() {
  lowest_level = Level::off;
  const std::lock_guard lock(sink_mutex);
  writer_thread.reset();  // writes what is queued
  logger.reset();
}

void adjust(const Settings& settings) {
  identities_shown = settings.identities;
  lowest_level = settings.level;
}

bool enabled(Level level) { return level >= lowest_level.load(std::memory_order_relaxed); }

bool shows_identities() { return identities_shown.load(std::memory_order_relaxed); }

void write(Level level, std::string_view message) {
  if (!enabled(level)) return;
  constexpr std::array levels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn, spdlog::level::err};
  constexpr std::size_t longest_message = 4096;
  std::string line = printable(message.substr(0, longest_message));
  const std::lock_guard lock(sink_mutex);
  if (!logger) return;
  if (line_format == Format::json) {
    std::string quoted;
    append_json_string(quoted, line);
    line = std::move(quoted);
  }
  logger->log(levels.at(static_cast<std::size_t>(level)), spdlog::string_view_t(line));
}

bool Throttle::admit() {
  constexpr unsigned lines_per_second = 5;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  if (second_.load(std::memory_order_relaxed) != now.tv_sec && second_.exchange(now.tv_sec) != now.tv_sec) written_ = 0;
  if (written_.load(std::memory_order_relaxed) < lines_per_second && written_++ < lines_per_second) return true;
  suppressed_.fetch_add(1, std::memory_order_relaxed);
  return false;
}

void Throttle::write_admitted(Level level, std::string_view message) {
  const std::uint64_t suppressed = suppressed_.exchange(0);
  log::write(level,
             suppressed == 0 ? std::string(message) : concat(message, " (", suppressed, " similar lines left out)"));
}

}  // namespace sidf::log
