#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>

// The service's log, on standard error. Any text is safe to pass: it is escaped for the format.
namespace sidf::log {

enum class Level : std::uint8_t { debug, info, warn, error, off };
enum class Format : std::uint8_t { text, json };

struct Settings {
  Level level = Level::info;
  Format format = Format::text;
  /// Whether SUCIs and SUPIs may be logged.
  bool identities = false;
};

/// The log is written only while a Sink exists. The sink has a thread of its own, so that a reader of the log who
/// stalls cannot stall a request. If that thread falls behind, the oldest lines are dropped.
class Sink {
 public:
  explicit Sink(const Settings& settings);
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  ~Sink();
};

/// Applies new settings, except for the format, which stays that of the sink.
void adjust(const Settings& settings);

bool enabled(Level level);
bool shows_identities();

void write(Level level, std::string_view message);
inline void info(std::string_view message) { write(Level::info, message); }
inline void warn(std::string_view message) { write(Level::warn, message); }
inline void error(std::string_view message) { write(Level::error, message); }

/// Limits the lines that a peer can cause to five a second. The next line that passes says how many were left out.
class Throttle {
 public:
  /// `message` is called only if the line is written.
  template <typename MakeMessage>
  void write(Level level, const MakeMessage& message) {
    if (enabled(level) && admit()) write_admitted(level, message());
  }

 private:
  bool admit();
  void write_admitted(Level level, std::string_view message);

  std::atomic<std::int64_t> second_{0};
  std::atomic<unsigned> written_{0};
  std::atomic<std::uint64_t> suppressed_{0};
};

}  // namespace sidf::log
