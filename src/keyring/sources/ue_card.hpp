#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "keyring/sources/ue_file.hpp"

namespace sidf::keyring {

/// Reads a card's EF.SUCI_Calc_Info (TS 31.102 4.4.11.8) as pySim-shell prints it: the hex of `read_binary`, the JSON
/// of `read_binary_decoded`, or the script that `export` writes for this one file. The result is unset if `text` is
/// none of these. Throws SetupError, which names `file`, if it is one of them but is damaged.
std::optional<UeSettings> read_card_file(const std::filesystem::path& file, std::string_view text);

}  // namespace sidf::keyring
