#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// The words of a command line, before and after they are parsed.
namespace sidf::cli {

/// Makes one word of each long run of octets that was typed without quotes, as in `sidf inspect 01 02 f8 39 ...`.
std::vector<std::string> with_octets_joined(std::span<const std::string> words);

/// Whether part of a word looks like a key (see key_like_runs), and the word is neither a file's name nor a SUCI.
bool may_be_a_key(const std::string& word);

inline constexpr std::string_view key_was_typed =
    "an argument names no file, and is not repeated here because it looks like a key. Put a private key in a file, and "
    "give that with --key FILE: a command line shows in the shell's history and to other users";

/// Returns `message`, or key_was_typed if the message repeats what may be a key among `words`.
std::string without_typed_keys(std::string_view message, std::span<const std::string> words);

/// The message for a command line whose first word is none of `commands`. It suggests the command that was meant.
std::string meant_command(std::span<const std::string> words, std::span<const std::string_view> commands);

}  // namespace sidf::cli
