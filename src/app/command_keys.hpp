#pragma once

#include <memory>
#include <string>

#include "app/commands.hpp"
#include "core/deconcealment.hpp"

// What deconceal and scan share: their keys, and what they say to someone who gave the wrong thing.
namespace sidf::app {

/// Protects the process, loads the keys, prints their warnings and runs the self-test. Throws SetupError.
std::shared_ptr<const KeySet> load_command_keys(const KeyOptions& options);

/// The API's cause and the step that failed.
std::string refusal_text(const Deconcealment& item, const KeyOptions& options);

/// If `argument`, which is no SUCI, names a file, prints the command that reads it.
void suggest_scan_for_file(const std::string& argument, const KeyOptions& options);

}  // namespace sidf::app
