// A paste gives a SUCI that reads, or a fault; a log gives the same in any blocks; and tshark's lines may be anything.
#include "base/text.hpp"
#include "finder/candidates/candidate.hpp"
#include "finder/capture/frame_fields.hpp"
#include "finder/log_scanner.hpp"
#include "finder/paste.hpp"
#include "fuzz/fuzz.hpp"

namespace sidf::fuzz {
namespace {

using namespace finder;

/// The text, and then the findings.
std::string scanned(ByteView input, std::size_t block_size) {
  LogScanner scanner({});
  std::string text;
  std::string found;
  for (bool ended = false; !ended;) {
    const ByteView block = input.first(std::min(block_size, input.size()));
    input = input.subspan(block.size());
    ended = block.empty();
    std::vector<Finding> findings;
    const std::string_view settled = scanner.feed(block, findings);
    for (const auto& [line, sighting] : findings) {
      require(sighting.begin < sighting.end && sighting.end <= settled.size(), "a SUCI lies in its text");
      require(is_utf8(sighting.suci), "a SUCI is UTF-8");
      found += concat(line, ":", text.size() + sighting.end, ":", sighting.suci, sighting.doubt ? "?" : ".");
    }
    text += settled;
  }
  return text + found;
}

}  // namespace

void try_input(ByteView input) {
  const Paste paste = read_paste(as_text(input), {});
  Suci suci;
  require(paste.fault.has_value() != !read_found_suci(paste.suci, {}, suci), "a paste gives a SUCI or a fault");
  if (!read_found_suci(as_text(input), {}, suci) && is_plausible(suci)) {
    require(paste.suci == as_text(input), "a bare SUCI comes back unchanged");
  }
  require(scanned(input, input.size()) == scanned(input, 1 + input.size() / 7), "blocks make no difference");
  std::vector<Finding> findings;
  read_frame_fields(as_text(input), {}, findings);
}

}  // namespace sidf::fuzz
