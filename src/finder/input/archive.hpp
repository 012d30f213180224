#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "finder/input/expansion_limit.hpp"
#include "finder/input/input.hpp"

namespace sidf::finder {

/// Gives the regular files in a tar or zip archive, one after the other. As a Source, it is the current member.
///
/// Another program parses the archive: GNU tar, or Python's zipfile. Neither creates a file under a member's name.
/// Both write these records to us, each of which ends in a NUL:
///
///     member SIZE NAME    starts a member of SIZE octets
///     data COUNT          is followed by the member's next COUNT octets
///     fault TEXT          ends the member early, and says why
class Archive : public Source {
 public:
  /// `input` is of the kind tar or zip. Throws MissingProgram or InputError.
  Archive(Input& input, ExpansionLimit& limit);

  /// Moves on to the next member and gives its name, which may hold any octet but NUL. After the last member it gives
  /// nothing, or throws InputError if the archive is damaged.
  std::optional<std::string> next_member();

  ByteView read(MutableBytes buffer) override;
  int descriptor() const override { return program_->output(); }

 private:
  /// Empty at the end of the program's output.
  std::string read_record() const;
  /// As `read`, but it leaves a member's fault in `fault_`.
  ByteView read_data(MutableBytes buffer);

  std::unique_ptr<ChildFilter> program_;
  ExpansionLimit& limit_;
  bool any_member_ = false;
  std::uint64_t left_in_member_ = 0;
  std::uint64_t left_in_record_ = 0;
  std::string fault_;
};

}  // namespace sidf::finder
