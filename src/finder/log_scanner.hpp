#pragma once

#include <vector>

#include "base/text_decoder.hpp"
#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

/// Finds the SUCIs in a stream of text, in bounded memory however long its lines are. It searches only the passage
/// around each anchor (see anchors.hpp). What it finds does not depend on how the stream is cut into blocks.
class LogScanner {
 public:
  explicit LogScanner(ServedNetworks served) : served_(served) {}

  /// Takes the next block, or an empty one at the end. It gives the text whose search is complete, in UTF-8 and valid
  /// until the next call, and appends that text's findings with their places in it.
  std::string_view feed(ByteView block, std::vector<Finding>& findings);

  /// Whether it holds back whole lines, to see if the next one continues them.
  bool awaits_next_line() const { return settled_ < window_.size() && window_.back() == '\n'; }

  /// As `feed`, for a writer that has paused. It searches the lines that were held back without waiting for more.
  std::string_view settle(std::vector<Finding>& findings) { return scan(true, findings); }

 private:
  std::string_view scan(bool ended, std::vector<Finding>& findings);
  bool search_passage(std::size_t anchor, bool ended, std::vector<Finding>& findings);
  std::size_t passage_begin(std::size_t anchor);
  std::uint64_t line_at(std::size_t position);

  ServedNetworks served_;
  TextDecoder decoder_{TextDecoder::Mode::verbatim};
  /// The end of the text so far. The following places count from its start.
  SecretBytes window_;
  /// The text before this has been given out, and is kept only as the surroundings of what follows.
  std::size_t settled_ = 0;
  /// Every SUCI that starts before this has been reported.
  std::size_t searched_ = 0;
  /// No anchor ends between `searched_` and this.
  std::size_t sifted_ = 0;
  /// The anchor of the last passage, and how far past it the passage reaches.
  std::size_t last_anchor_ = std::string_view::npos;
  std::size_t reach_ = 0;
  /// The line at which the last passage began, and the first offset of the dump that this line is in.
  std::size_t last_begin_ = 0;
  std::string first_offset_;
  /// The number of the line that `counted_` is in.
  std::size_t counted_ = 0;
  std::uint64_t line_ = 1;
};

}  // namespace sidf::finder
