#include "cli/typed_words.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <sidf/sidf.hpp>
#include <utility>

#include "base/hex.hpp"
#include "base/nearest_name.hpp"
#include "cli/terminal.hpp"
#include "finder/paste.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/key_text.hpp"

namespace sidf::cli {
namespace {

/// A path into a folder that we may not read counts too. A container's log is often in one, and has 64 hex digits in
/// its path, which would else be taken for a key.
bool names_a_file(const std::string& word) {
  std::error_code error;
  return std::filesystem::exists(word, error) || error == std::errc::permission_denied;
}

bool is_hex_digit(char c) { return hex_value(c) >= 0; }

/// The parts of a word that no message may repeat. The name of a file and a SUCI have none, whatever they look like.
std::vector<std::string_view> secret_parts(const std::string& word) {
  std::vector<std::string_view> runs = key_like_runs(word);
  if (!runs.empty() && (names_a_file(word) || parse_suci(word))) runs.clear();
  return runs;
}

/// The command for a word that other tools use for the same job, or else empty.
std::string_view command_for_synonym(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> synonyms = {{{"decrypt", "deconceal"},
                                                                                      {"decode", "deconceal"},
                                                                                      {"encrypt", "conceal"},
                                                                                      {"parse", "inspect"},
                                                                                      {"genkey", "keygen"},
                                                                                      {"run", "serve"},
                                                                                      {"start", "serve"},
                                                                                      {"version", "--version"}}};
  for (const auto& [synonym, command] : synonyms) {
    if (equals_ignoring_case(word, synonym)) return command;
  }
  return {};
}

std::string_view command_for_slip(std::string_view word, std::span<const std::string_view> commands) {
  if (const std::string_view command = command_for_synonym(word); !command.empty()) return command;
  const NearestName nearest = nearest_name(word.substr(0, 32), commands);
  if (nearest.edits <= nearest.name.size() / 2) return nearest.name;
  const auto begun = std::find_if(commands.begin(), commands.end(), [&](auto name) { return name.starts_with(word); });
  return word.size() < 3 || begun == commands.end() ? std::string_view() : *begun;
}

/// The words as they would be typed after a command, each after a space, with any key left out.
std::string retyped(std::span<const std::string> words) {
  std::string line;
  for (const std::string& word : words) line += may_be_a_key(word) ? " '...'" : " " + shell_word(word);
  return line;
}

}  // namespace

std::vector<std::string> with_octets_joined(std::span<const std::string> words) {
  // The shortest SUCI has 18 hex digits. So a shorter word is only a part of one, and a shorter run is none at all.
  constexpr std::size_t least_digits = 18;
  const auto is_octets = [](const std::string& word) {
    return !word.empty() && word.size() < least_digits && std::all_of(word.begin(), word.end(), is_in_hex_octets);
  };
  // Any other word that follows the octets, such as "..." or a mistyped "8g", is joined to them, so that the finder
  // refuses them. Without that word they could be read as another subscriber's SUCI.
  const auto stands_alone = [&](const std::string& word) {
    return word.starts_with('-') || (!is_octets(word) && (names_a_file(word) || parse_suci(word)));
  };
  std::vector<std::string> joined;
  for (auto start = words.begin(); start != words.end();) {
    const std::string octets =
        names_a_file(*start) ? "" : join({start, std::find_if_not(start, words.end(), is_octets)}, " ");
    if (std::cmp_less(std::count_if(octets.begin(), octets.end(), is_hex_digit), least_digits)) {
      joined.push_back(*start++);
      continue;
    }
    const auto end = std::find_if(start, words.end(), stands_alone);
    // In `keys --id 10 11 12 ...` and in the arguments of conceal, such words are numbers.
    const bool are_numbers = words[0] == "conceal" || (!joined.empty() && joined.back().ends_with("-id"));
    if (are_numbers) {
      joined.insert(joined.end(), start, end);
    } else {
      joined.push_back(join({start, end}, " "));
    }
    start = end;
  }
  return joined;
}

bool may_be_a_key(const std::string& word) { return !secret_parts(word).empty(); }

std::string without_typed_keys(std::string_view message, std::span<const std::string> words) {
  // A message may quote only a part of the word, so the word is looked for in pieces.
  constexpr std::size_t piece = 12;
  for (const std::string& word : words) {
    for (const std::string_view run : secret_parts(word)) {
      for (std::size_t at = 0; at + piece <= run.size(); at += piece) {
        if (message.find(run.substr(at, piece)) != std::string_view::npos) return std::string(key_was_typed);
      }
    }
  }
  return std::string(message);
}

std::string meant_command(std::span<const std::string> words, std::span<const std::string_view> commands) {
  const std::string& first = words.front();
  if (const std::string_view command = command_for_slip(first, commands); !command.empty())
    return concat(shell_word(first), " is no command; did you mean: sidf ", command, retyped(words.subspan(1)));

  const std::string_view lead = "a command comes first; did you mean: sidf ";
  const auto later = std::find_first_of(words.begin(), words.end(), commands.begin(), commands.end());
  if (later != words.end())
    return concat(lead, *later, retyped({words.begin(), later}), retyped({later + 1, words.end()}));

  const bool has_keys = std::any_of(words.begin(), words.end(), [](const std::string& word) {
    return word.starts_with("--key") || word.starts_with("-c") || word.starts_with("--config");
  });
  const std::string_view key_flag = has_keys ? "" : " --key KEYFILE";
  for (const std::string& word : words) {
    const finder::Paste paste = finder::read_paste(word, {});
    if (paste.fault) continue;
    const auto suci = parse_suci(paste.suci);
    return concat(lead, "deconceal", suci && suci->scheme == null_scheme ? "" : key_flag, retyped(words));
  }
  if (sidf::conceal(first, {})) return concat(lead, "conceal", retyped(words));
  if (words.size() == 2 && (first == "-c" || first == "--config")) return concat(lead, "serve", retyped(words));
  if (names_a_file(words.back())) return concat(lead, "scan", key_flag, retyped(words));
  return concat(shell_word(first), " is no command; these are: ", join({commands.begin(), commands.end()}, ", "),
                ". `sidf help` says what each does");
}

}  // namespace sidf::cli
