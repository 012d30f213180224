#pragma once

#include <vector>

#include "base/text_decoder.hpp"
#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

/// Finds the SUCIs in a stream of text, in bounded memory however long its lines are. It searches only the passages
/// around anchors. What it finds does not depend on how the stream is cut into blocks.
class LogScanner {
 public:
  explicit LogScanner(ServedNetworks served) : served_(served) {}

  /// Takes the next block, or an empty one at the end. Gives the text that is now settled, in UTF-8 and valid until
  /// the next call, and appends its findings with their ends in it.
  std::string_view feed(ByteView block, std::vector<Finding>& findings);

  /// Whether it holds back whole lines, to see if the next one continues them.
  bool awaits_next_line() const { return settled_ < window_.size() && window_.back() == '\n'; }

  /// The same as `feed`, for a writer that has paused: no next line is waited for.
  std::string_view settle(std::vector<Finding>& findings) { return scan(true, findings); }

 private:
  std::string_view scan(bool ended, std::vector<Finding>& findings);
  bool search_passage(std::size_t anchor, bool ended, std::vector<Finding>& findings);
  std::uint64_t line_at(std::size_t position);

  ServedNetworks served_;
  TextDecoder decoder_{TextDecoder::Mode::verbatim};
  SecretBytes window_;
  // Places in the window. The text before `settled_` has been given out, and stays as the surroundings of what follows.
  std::size_t settled_ = 0;
  std::size_t searched_ = 0;
  /// No anchor ends between `searched_` and this.
  std::size_t sifted_ = 0;
  /// The anchor of the last passage, and how far past it that reaches.
  std::size_t waiting_for_ = std::string_view::npos;
  std::size_t reach_ = 0;
  std::size_t counted_ = 0;
  std::uint64_t line_ = 1;
};

}  // namespace sidf::finder
