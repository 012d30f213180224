#include "app/commands.hpp"
#include "app/terminal.hpp"
#include "base/file.hpp"
#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "identity/fields.hpp"
#include "keys/asn1_key.hpp"
#include "service/process.hpp"

namespace sidf::app {
namespace {

/// A JSON string is valid YAML too.
std::string yaml_scalar(const std::string& text) {
  if (std::all_of(text.begin(), text.end(),
                  [](char c) { return is_alphanumeric(c) || c == '/' || c == '.' || c == '_' || c == '-'; }))
    return text;
  std::string quoted;
  append_json_string(quoted, text);
  return quoted;
}

}  // namespace

int keygen(const KeygenOptions& options) {
  protect_secrets();
  const Profile& profile = profile_named(options.scheme);
  KeyName name{static_cast<std::uint8_t>(options.id), profile.scheme};
  if (options.scheme_id) name.scheme_id = static_cast<std::uint8_t>(*options.scheme_id);
  const std::uint8_t scheme_id = scheme_id_of(name);

  const Kem& kem = profile.kem();
  const SecretBytes raw = kem.generate_private_key();
  const std::string public_key = to_hex(kem.import_private_key(raw, Backend::openssl)->public_key());
  write_new_private_file(options.file, write_pem_key(kem, raw));
  // The path is absolute, since a relative one would be read from the configuration's folder.
  print_result(concat("  - {id: ", name.id, ", scheme: ", profile.name,
                      scheme_id >= first_operator_scheme ? concat(", scheme_id: ", scheme_id) : "",
                      ", file: ", yaml_scalar(std::filesystem::absolute(options.file).lexically_normal().string()),
                      "}\n", "  # public key: ", public_key, "\n"));
  return exit_done;
}

}  // namespace sidf::app
