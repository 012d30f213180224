#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace sidf::server {

struct TlsSettings {
  /// Our certificate, with its chain, and its key. A client may have none.
  std::filesystem::path cert;
  std::filesystem::path key;
  /// Who may sign the peer's certificate. Without it a server asks for none, and a client trusts the system's CAs.
  std::filesystem::path ca;
  /// For a server: if not empty, a client's certificate must carry one of these names, or a name below one
  /// that starts with a dot.
  std::vector<std::string> client_names;
};

}  // namespace sidf::server
