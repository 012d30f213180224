#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "keyring/yaml/path_map.hpp"

// The subcommands. Each returns its exit code, and throws SetupError for bad usage or configuration.
namespace sidf::cli {

constexpr int exit_done = 0;
/// The command ran, and its answer is no: a SUCI was refused, none was found, or a key does not fit.
constexpr int exit_refused = 1;
constexpr int exit_usage = 2;

int serve(const std::string& config_file);

/// Where a command takes its keys from: `-c` or `--key`, never both. With neither, only the null scheme opens.
struct KeyOptions {
  std::string config_file;
  std::vector<std::filesystem::path> key_files;
  /// From `--map-path`. It applies to the paths inside those files.
  keyring::PathMap paths;

  /// Names the source of the keys in a message.
  std::string source_name() const { return config_file.empty() ? "--key" : config_file; }
};

struct CheckOptions {
  KeyOptions keys;
  /// The settings of UEs or cards, to be compared with the keys.
  std::vector<std::filesystem::path> ue_files;
};
int check(const CheckOptions& options);

struct DeconcealOptions {
  KeyOptions keys;
  std::vector<std::string> sucis;
  bool json = false;
  bool explain = false;
};
int deconceal(const DeconcealOptions& options);

struct ScanOptions {
  KeyOptions keys;
  std::vector<std::string> files;
  bool json = false;
  bool annotate = false;
  bool summary = false;
};
int scan(const ScanOptions& options);

struct InspectOptions {
  std::string config_file;
  /// False if the command line names no SUCI, which is then read from a pipe. `suci` is empty then.
  bool suci_given = false;
  std::string suci;
  bool json = false;
};
int inspect(const InspectOptions& options);

struct ConcealCommandOptions {
  std::string supi;
  KeyOptions keys;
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
  std::string config_file;
  std::string seen_as;
  /// From `--for`: the core that is to load the key. Empty for sidf itself.
  std::string core;
  /// From `--from`: a file whose key is written anew, in place of a new key.
  std::string old_key_file;
  std::optional<unsigned> id;
  std::optional<unsigned> scheme_id;
};
int keygen(const KeygenOptions& options);

struct KeysOptions {
  KeyOptions keys;
  std::string format = "table";
  std::vector<unsigned> ids;
  std::string network;
};
int keys(const KeysOptions& options);

}  // namespace sidf::cli
