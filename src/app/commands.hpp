#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// The subcommands. Each gives its exit code, and throws SetupError for bad usage or configuration.
namespace sidf::app {

constexpr int exit_done = 0;
constexpr int exit_refused = 1;
constexpr int exit_usage = 2;

int serve(const std::string& config_file);
int check(const std::string& config_file);

struct DeconcealOptions {
  std::string config_file;
  std::vector<std::string> sucis;
  bool json = false;
  bool explain = false;
};
int deconceal(const DeconcealOptions& options);

struct InspectOptions {
  std::string config_file;
  std::string suci;
  bool json = false;
};
int inspect(const InspectOptions& options);

struct ConcealCommandOptions {
  std::string supi;
  std::string config_file;
  std::string public_key;
  std::string scheme;
  std::optional<unsigned> scheme_id;
  std::optional<unsigned> key_id;
  std::optional<unsigned> mnc_digits;
  std::string routing_indicator;
  std::string form = "string";
  std::uint64_t count = 1;
  bool increment = false;
};
int conceal(const ConcealCommandOptions& options);

struct KeygenOptions {
  std::string scheme;
  std::string file;
  unsigned id = 1;
  std::optional<unsigned> scheme_id;
};
int keygen(const KeygenOptions& options);

struct KeysOptions {
  std::string config_file;
  std::string format = "table";
  std::vector<unsigned> ids;
  std::string network;
};
int keys(const KeysOptions& options);

}  // namespace sidf::app
