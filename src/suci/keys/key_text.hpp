#pragma once

#include <string_view>
#include <vector>

// People paste a private key where a file's name belongs. These functions recognise such text, so that no message
// repeats it. They are looser than any reader of keys, because a key with a typing error in it is still a secret.
namespace sidf {

inline constexpr std::string_view pem_marker = "-----BEGIN ";

/// Whether text holds a private key in PEM, whole or not.
inline bool has_private_pem(std::string_view text) { return text.find("PRIVATE KEY-----") != std::string_view::npos; }

/// A hex digit, or what people put between them, as in `c5:3c`, `0xc5, 0x3c` and `\xc5\x3c`.
bool is_in_hex_octets(char c);

/// The parts of `text` that look like a key: all of it if it holds PEM, and else each run of 32 or more hex digits
/// with their separators, and each run of 43 or more characters of base64 of which 8 are capitals.
std::vector<std::string_view> key_like_runs(std::string_view text);

/// Whether all of `text` is such a part, or is a key in hex with a typing error or two. A name that only contains such
/// a part, such as `hnet/<fingerprint>.pem`, is not.
bool looks_like_key(std::string_view text);

}  // namespace sidf
