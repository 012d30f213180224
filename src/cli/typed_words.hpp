#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// The words of a command line, before and after they are parsed.
namespace sidf::cli {

/// Makes one word of each long run of octets that was typed without quotes.
std::vector<std::string> with_octets_joined(std::span<const std::string> words);

/// Whether a word that names no file and is no SUCI could hold a private key.
bool may_be_a_key(const std::string& word);

inline constexpr std::string_view key_was_typed =
    "an argument names no file, and is not repeated here because it looks like a key. Put a private key in a file, and "
    "give that with --key FILE: a command line shows in the shell's history and to other users";

/// `message`, or key_was_typed if it repeats part of such a word.
std::string without_typed_keys(std::string_view message, std::span<const std::string> words);

/// What to tell someone whose first word is none of `commands`.
std::string meant_command(std::span<const std::string> words, std::span<const std::string_view> commands);

}  // namespace sidf::cli
