// Checks that no reader throws, that a paste gives either a SUCI or a fault, that a log gives the same findings however
// it is cut into blocks, and that tshark's lines may hold anything.
#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/capture/frame_fields.hpp"
#include "finder/log_scanner.hpp"
#include "finder/paste.hpp"
#include "finder/search.hpp"
#include "finder/verdict.hpp"
#include "fuzz/fuzz.hpp"

namespace sidf::fuzz {
namespace {

using namespace finder;

/// Gives the text that a scan passes on, followed by its findings.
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
      require(sighting.doubt != reader_failed, "no reader throws in a scan");
      require(sighting.begin < sighting.end && sighting.end <= settled.size(), "a SUCI lies in its text");
      require(is_utf8(sighting.suci), "a SUCI is UTF-8");
      found += concat(line, ":", text.size() + sighting.end, ":", sighting.suci, sighting.doubt ? "?" : ".");
    }
    text += settled;
  }
  return text + found;
}

/// Spells every dot and `@` as an escape. Mutation changes one place at a time, so by itself it never comes upon a NAI
/// whose marks are all escaped.
std::string with_escaped_marks(std::string_view text, std::string_view escape) {
  std::string escaped;
  for (const char& c : text)
    escaped += c == '.' || c == '@' ? concat(escape, to_hex(as_bytes({&c, 1}))) : std::string{c};
  return escaped;
}

void require_no_exception(const std::vector<Sighting>& sightings) {
  for (const Sighting& sighting : sightings) require(sighting.doubt != reader_failed, "no reader throws");
}

}  // namespace

void try_input(ByteView input) {
  const std::string_view text = as_text(input);
  for (const std::string& spelling :
       {std::string(text), with_escaped_marks(text, "\\u00"), with_escaped_marks(text, "%")})
    require_no_exception(search(spelling, Given::as_a_suci, {}));
  require_no_exception(search_packet(input, {}));

  const Paste paste = read_paste(text, {});
  Suci suci;
  require(paste.fault.has_value() != !read_found_suci(paste.suci, {}, suci), "a paste gives a SUCI or a fault");
  if (!read_found_suci(text, {}, suci) && is_bare(text, suci))
    require(paste.suci == text, "a bare SUCI comes back unchanged");
  require(scanned(input, input.size()) == scanned(input, 1 + input.size() / 7), "blocks make no difference");
  std::vector<Finding> findings;
  read_frame_fields(text, {}, findings);
  for (const Finding& finding : findings)
    require(finding.sighting.doubt != reader_failed, "no reader throws in a frame");
}

}  // namespace sidf::fuzz
