#pragma once

#include <memory>
#include <string>
#include <vector>

#include "finder/input/input.hpp"
#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

/// Finds the SUCIs in a capture through tshark, whose dissectors then run outside the process that holds the key.
/// All of its methods throw InputError.
class CaptureReader {
 public:
  CaptureReader(Input& input, ServedNetworks served);

  /// Appends the next SUCIs. It returns within a moment even if there are none, so that the caller can show
  /// progress. Gives false at the end.
  bool read(std::vector<Finding>& findings);

  /// Call it after the end. Throws PartlyRead if the capture was cut short.
  void finish();

 private:
  ServedNetworks served_;
  std::unique_ptr<ChildFilter> tshark_;
  Bytes buffer_;
  std::string unfinished_line_;
  bool ended_ = false;
};

}  // namespace sidf::finder
