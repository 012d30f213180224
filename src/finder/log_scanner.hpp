#pragma once

#include <vector>

#include "base/text_decoder.hpp"
#include "finder/sighting.hpp"

namespace sidf {

/// Finds the SUCIs in a stream of text, in bounded memory however long its lines are. What it finds does not depend
/// on how the stream is cut into blocks.
class LogScanner {
 public:
  explicit LogScanner(ServedNetworks served) : served_(served) {}

  /// Takes the next block, or an empty one at the end. Gives the text that is now settled, whole lines at least, in
  /// UTF-8 and valid until the next call, and appends its SUCIs with their places in it.
  std::string_view feed(ByteView block, std::vector<Finding>& findings);

 private:
  ServedNetworks served_;
  TextDecoder decoder_{TextDecoder::Mode::verbatim};
  SecretBytes window_;
  /// The window's text before this has been given out, and stays only as the surroundings of what follows.
  std::size_t settled_ = 0;
  std::uint64_t line_ = 1;
};

}  // namespace sidf
