// Random subscribers are written in every notation and damaged at random. Both commands must give the right SUPI or
// none, and the right one where nothing was lost. SIDF_SEEDS, such as "7" or "1-1000", chooses the seeds.
#include <array>
#include <cstdlib>
#include <sidf/sidf.hpp>

#include "finder/both_ways.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

using TextLines = std::vector<std::string>;

enum class Damage : std::uint8_t {
  none,
  wrap,
  stray_line,
  lost_first_offset,
  cut,
  pager,
  mask,
  lost_line,
  reversed,
  interleaved
};

enum class Layout : std::uint8_t {
  stream,
  spaced,
  commas,
  c_array,
  decimals,
  od_decimals,
  escapes,
  octal,
  base64,
  dump,
  short_offsets,
  xxd,
  text
};

struct Sample {
  std::string supi;
  bool has_tag = false;
  Layout layout = Layout::text;
  Damage damage = Damage::none;
  /// The SUPI of the second dump, if two are interleaved.
  std::string other_supi;
  bool must_open = false;
  std::string text;
};

std::string padded(std::size_t number, std::size_t width, char filler, unsigned base = 10) {
  std::string digits;
  for (; number != 0 || digits.empty(); number /= base)
    digits.insert(0, 1, hex_digit(static_cast<unsigned>(number % base)));
  return std::string(width - std::min(width, digits.size()), filler) + digits;
}

std::string base64_of(ByteView octets) {
  constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t bit = 0; bit < 8 * octets.size(); bit += 6) {
    const std::size_t pair =
        std::size_t{octets[bit / 8]} << 8 | (bit / 8 + 1 < octets.size() ? octets[bit / 8 + 1] : 0U);
    text += letters[pair >> (10 - bit % 8) & 63];
  }
  return text + std::string((4 - text.size() % 4) % 4, '=');
}

std::string row_in(Layout layout, ByteView row, std::size_t offset) {
  const auto each = [&](std::string_view before, std::size_t width, char filler, unsigned base,
                        std::string_view after) {
    std::string line;
    for (const std::uint8_t octet : row) line += concat(before, padded(octet, width, filler, base), after);
    return line;
  };
  switch (layout) {
    case Layout::stream: return to_hex(row);
    case Layout::spaced: return each("", 2, '0', 16, " ");
    case Layout::commas: return each("", 2, '0', 16, ", ");
    case Layout::c_array: return each(" 0x", 2, '0', 16, ",");
    case Layout::decimals: return each(" ", 1, '0', 10, ",");
    case Layout::od_decimals: return padded(offset, 7, '0', 8) + each("", 4, ' ', 10, "");
    case Layout::escapes: return "b'" + each("\\x", 2, '0', 16, "") + "'";
    case Layout::octal: return "\"" + each("\\", 3, '0', 8, "") + "\"";
    case Layout::base64: return base64_of(row);
    case Layout::dump: return concat("    ", padded(offset, 4, '0', 16), ": ", each("", 2, '0', 16, " "));
    case Layout::short_offsets: return concat("0x", padded(offset, 2, '0', 16), ": ", each("", 2, '0', 16, " "));
    default: break;
  }
  std::string line = padded(offset, 8, '0', 16) + ":";
  for (std::size_t i = 0; i < row.size(); ++i) line += (i % 2 == 0 ? " " : "") + to_hex(row.subspan(i, 1));
  line.resize(51, ' ');
  for (const std::uint8_t octet : row) line += octet > ' ' && octet < 0x7f ? static_cast<char>(octet) : '.';
  return line;
}

bool has_offsets(Layout layout) {
  return layout == Layout::od_decimals || (layout >= Layout::dump && layout != Layout::text);
}

class SampleMaker {
 public:
  explicit SampleMaker(std::uint64_t seed) : random_(seed) {}

  Sample make() {
    Sample sample{.has_tag = random_.below(4) == 0};
    sample.layout = random_.below(5) == 0 ? Layout::text : static_cast<Layout>(random_.below(12));
    width_ = sample.layout == Layout::base64 ? any_of({48U, 57U})
                                             : any_of({8U, 16U, sample.layout <= Layout::spaced ? 200U : 16U});
    wrapping_ = random_.below(6);
    TextLines lines = written(sample.layout, sample.has_tag, sample.supi);
    if (random_.below(3) != 0) sample.damage = static_cast<Damage>(1 + random_.below(9));
    if (!leaves_a_trace(sample)) sample.damage = Damage::none;
    sample.must_open = sample.damage == Damage::none;
    damage(sample, lines);
    for (std::size_t count = random_.below(3); count > 0; --count) lines.push_back(foreign_line());
    add_margin(lines);
    sample.text = join(lines, "\n") + "\n";
    return sample;
  }

 private:
  template <typename Item>
  Item any_of(std::initializer_list<Item> items) {
    return items.begin()[random_.below(items.size())];
  }

  std::string foreign_line() {
    return any_of({"2025-03-04 10:20:30 next event", "03/14 09:26:53.601: [smf] INFO: UE IPv4[10.45.0.2]",
                   "[2023-11-26 12:00:56.106] [amf_n1] [debug] Decoded len (3 octets)", "10:20:30 done"});
  }

  /// Each form has a length or a closing mark, since without one a cut leaves no trace.
  TextLines written(Layout layout, bool has_tag, std::string& supi) {
    std::string msin;
    for (std::size_t count = 7 + random_.below(4); count > 0; --count) msin += hex_digit(any_of({0U, 1U, 2U, 5U, 9U}));
    supi = has_tag ? vector_supi : "imsi-00101" + msin;
    const Suci suci = *parse_suci(has_tag ? any_of({suci_a, suci_b}) : "suci-0-001-01-0-0-0-" + msin);
    if (layout == Layout::text) {
      const std::string text = *format_suci(suci, SuciForm::service_string);
      return {any_of({"09:26:53.589: [amf] INFO: [" + text + "] Unknown UE by SUCI",
                      R"({"supiOrSuci":")" + text + "\"}", "Add SuciSupiPair (" + text + ") to map"})};
    }
    const std::string identity = *format_suci(suci, SuciForm::nas_hex);
    const std::string counted = padded(identity.size() / 2, 4, '0', 16) + identity;
    const std::string request = "7e004179" + counted + "2e04f0f0f0f0";
    // The three kinds of NGAP differ in the size of the UE's id, and so put the message at each place in base64.
    const auto ngap = [&](const char* id) {
      return concat("000f40480000050055", id, "0026001a19", request, "0079000f4002f839");
    };
    const std::array<std::string, 6> wrappings = {request,          "7e01a1b2c3d405" + request, "7e005c" + counted,
                                                  ngap("00020011"), ngap("0003401111"),         ngap("000480111111")};
    const Bytes octets = from_hex(wrappings[wrapping_]);
    message_begin_ = wrappings[wrapping_].find("7e00") / 2;
    TextLines lines;
    for (std::size_t offset = 0; offset < octets.size(); offset += width_)
      lines.push_back(
          row_in(layout, ByteView(octets).subspan(offset, std::min(width_, octets.size() - offset)), offset));
    return lines;
  }

  /// Without offsets, rows that are lost, moved or silently shortened look just like the rows of another message.
  static bool leaves_a_trace(const Sample& sample) {
    const bool needs_offsets = sample.damage == Damage::lost_first_offset || sample.damage >= Damage::lost_line;
    return !needs_offsets || has_offsets(sample.layout);
  }

  void damage(Sample& sample, TextLines& lines) {
    const std::size_t index = random_.below(lines.size());
    const auto line = lines.begin() + static_cast<std::ptrdiff_t>(index);
    const std::size_t column = 1 + random_.below(line->size());
    switch (sample.damage) {
      case Damage::none: break;
      case Damage::wrap: {
        const std::string rest = line->substr(column);
        line->resize(column);
        // A wrap before the end of `suci-0` or of a message's first octets may leave nothing to look for.
        sample.must_open = sample.has_tag && column > 16 &&
                           (sample.layout == Layout::text ? line->find("suci-0") != std::string::npos
                                                          : message_begin_ == 0 || index * width_ > message_begin_ + 2);
        lines.insert(line + 1, rest);
        break;
      }
      case Damage::stray_line:
        lines.insert(line, foreign_line());
        sample.must_open = sample.has_tag;
        break;
      case Damage::lost_first_offset:
        lines[0].erase(0, lines[0].find(' ', 4));
        sample.must_open = sample.has_tag;
        break;
      case Damage::cut:
        // A cut without a mark shows only in a dump with offsets, and even there not if it turns the number 24 into 2.
        *line =
            line->substr(0, column) +
            any_of({has_offsets(sample.layout) && sample.layout != Layout::od_decimals ? "" : "…", ">", "...", "$"});
        break;
      case Damage::pager:
        for (std::string& each : lines) each = each.size() > column ? each.substr(0, column) + ">" : each;
        break;
      case Damage::mask:
        line->replace(column, 4,
                      any_of({sample.layout == Layout::base64 ? "????" : "XXXX", "****", "####", "<redacted>"}));
        break;
      case Damage::lost_line: lines.erase(line); break;
      case Damage::reversed:
      case Damage::interleaved: mix_with_another(sample, lines); break;
    }
  }

  void mix_with_another(Sample& sample, TextLines& lines) {
    const TextLines other = written(sample.layout, false, sample.other_supi);
    for (std::size_t i = 0; i < other.size(); ++i) {
      const std::size_t at = sample.damage == Damage::interleaved ? std::min(2 * i + 1, lines.size()) : lines.size();
      lines.insert(lines.begin() + static_cast<std::ptrdiff_t>(at), other[i]);
    }
    if (sample.damage == Damage::reversed) std::reverse(lines.begin(), lines.end());
  }

  void add_margin(TextLines& lines) {
    const std::size_t kind = random_.below(9);
    std::size_t number = any_of({8U, 48U, 1200U});
    for (std::string& line : lines) {
      ++number;
      const std::array<std::string, 9> margins = {"",
                                                  concat(number, any_of({":", "-"})),
                                                  concat("amf.log:", number, ":"),
                                                  padded(number, 6, ' ') + "\t",
                                                  padded(number, 7, ' ') + " ",
                                                  concat("2025-03-04T10:20:30.", padded(number * 37, 9, '0'), "Z "),
                                                  "Mar 04 10:20:30 core amf[77]: ",
                                                  "oai-amf-1  | ",
                                                  "> "};
      line.insert(0, margins[kind]);
    }
  }

  Seeded random_;
  std::size_t width_ = 0;
  std::size_t wrapping_ = 0;
  std::size_t message_begin_ = 0;
};

std::pair<std::uint64_t, std::uint64_t> seeds_to_run() {
  const char* chosen = std::getenv("SIDF_SEEDS");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  const std::string range = chosen != nullptr ? chosen : "1-5";
  return {std::stoull(range), std::stoull(range.substr(range.find('-') + 1))};
}

TEST(Damage, GivesTheRightSupiOrNoneAndTheRightOneWhereNothingWasLost) {
  const auto [first, last] = seeds_to_run();
  ASSERT_LE(first, last);
  for (std::uint64_t seed = first; seed <= last; ++seed) {
    SampleMaker maker(seed);
    for (int count = 0; count < 400; ++count) {
      const Sample sample = maker.make();
      const std::string pasted = outcome_of_paste(sample.text);
      const std::string scanned = supis_of_scan(sample.text);
      const auto is_right = [&](std::string_view supis) {
        if (sample.must_open) return supis == sample.supi;
        while (!supis.empty()) {
          const std::string_view supi = consume_until(supis, ',');
          if (supi != sample.supi && supi != sample.other_supi) return false;
        }
        return true;
      };
      // A scan reports two different SUCIs, for which a paste is refused, and misses one whose start is damaged.
      const bool agree = scanned == (is_supi(pasted) ? pasted : "") || pasted == finder::several_sucis.reason ||
                         (scanned.empty() && sample.damage != Damage::none);
      EXPECT_TRUE(agree && is_right(scanned) && (!is_supi(pasted) || is_right(pasted)) &&
                  (!sample.must_open || pasted == sample.supi))
          << "seed " << seed << ", " << sample.supi << "\npaste: " << pasted << "\nscan: " << scanned << "\n"
          << sample.text;
    }
  }
}

}  // namespace
}  // namespace sidf::test
