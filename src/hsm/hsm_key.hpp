#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "scheme/profile.hpp"

namespace sidf::hsm {

/// A Profile A or B key that stays in an HSM. Throws SetupError, as HsmUnavailable if waiting may help.
std::unique_ptr<PrivateKey> open_key(const Profile& profile, const std::string& uri,
                                     const std::filesystem::path& folder);

}  // namespace sidf::hsm
