// Random subscribers in every notation, damaged at random: both commands give the right SUPI or none, and the right one
// where nothing was lost. With SIDF_UNDER_TEST in the environment, that program is run instead of the built one.
#include <array>
#include <cstdlib>
#include <map>
#include <sidf/sidf.hpp>

#include "support/process.hpp"
#include "support/samples.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

using TextLines = std::vector<std::string>;

struct Sample {
  std::string supi;
  TextLines lines;
  bool intact = true;
};

std::string padded(std::size_t number, std::size_t width, char filler, int base = 10) {
  std::string digits;
  for (; number != 0 || digits.empty(); number /= static_cast<std::size_t>(base))
    digits.insert(0, 1, hex_digit(static_cast<unsigned>(number % static_cast<std::size_t>(base))));
  return std::string(width - std::min(width, digits.size()), filler) + digits;
}

class SampleMaker {
 public:
  Sample make() {
    Sample sample;
    sample.lines = written(sample);
    damage(sample);
    for (std::size_t count = random_.below(3); count > 0; --count) sample.lines.push_back(foreign_line());
    add_margin(sample.lines);
    if (!sample.intact && random_.below(4) == 0 && sample.lines.size() > 1) {
      sample.lines[0] += " " + sample.lines[1];
      sample.lines.erase(sample.lines.begin() + 1);
    }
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
  TextLines written(Sample& sample) {
    std::string msin;
    for (std::size_t count = 7 + random_.below(4); count > 0; --count) msin += hex_digit(any_of({0U, 1U, 2U, 5U, 9U}));
    sample.supi = "imsi-00101" + msin;
    const bool concealed = random_.below(5) == 0;
    const Suci suci = concealed ? *conceal(sample.supi, {public_key_of(keys_->keys()[0])})
                                : *parse_suci("suci-0-001-01-0-0-0-" + msin);
    if (random_.below(4) == 0) {
      const std::string text = *format_suci(suci, SuciForm::service_string);
      return {any_of({"09:26:53.589: [amf] INFO: [" + text + "] Unknown UE by SUCI",
                      R"({"supiOrSuci":")" + text + "\"}", "Add SuciSupiPair (" + text + ") to map"})};
    }
    const std::string identity = *format_suci(suci, SuciForm::nas_hex);
    const std::string counted = padded(identity.size() / 2, 2, '0', 16) + identity;
    const std::string request = "7e00417900" + counted + "2e04f0f0f0f0";
    return in_a_notation(from_hex(any_of({request, "7e01a1b2c3d405" + request, "7e005c00" + counted,
                                          "000f4048000005005500020001002600"
                                          "1a19" +
                                              request + "0079000f4002f839"})));
  }

  TextLines in_a_notation(const Bytes& octets) {
    const std::size_t notation = random_.below(8);
    const std::size_t width = notation < 2 ? any_of({8U, 16U, 30U, 200U}) : notation == 7 ? 200 : any_of({8U, 16U});
    TextLines lines;
    for (std::size_t offset = 0; offset < octets.size(); offset += width) {
      const ByteView row = ByteView(octets).subspan(offset, std::min(width, octets.size() - offset));
      const auto each = [&](const auto& write) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) line += write(to_hex(row.subspan(i, 1)), i);
        return line;
      };
      const std::string spaced = each([](const std::string& hex, std::size_t) { return hex + " "; });
      const std::string paired =
          each([](const std::string& hex, std::size_t i) { return (i % 2 == 0 ? " " : "") + hex; });
      const std::string column = each([&](const std::string&, std::size_t i) {
        return row[i] > ' ' && row[i] < 0x7f ? static_cast<char>(row[i]) : '.';
      });
      const std::array<std::string, 8> notations = {
          to_hex(row),
          spaced,
          concat("    ", padded(offset, 4, '0', 16), ": ", spaced),
          concat("0x", padded(offset, 2, '0', 16), ": ", spaced),
          concat(padded(offset, 8, '0', 16), ":", paired,
                 std::string(42 - std::min<std::size_t>(paired.size(), 40), ' '), column),
          each([](const std::string& hex, std::size_t) { return " 0x" + hex + ","; }),
          each([&](const std::string&, std::size_t i) { return concat(" ", unsigned{row[i]}, ","); }),
          "b'" + each([](const std::string& hex, std::size_t) { return "\\x" + hex; }) + "'"};
      lines.push_back(notations[notation]);
    }
    return lines;
  }

  void damage(Sample& sample) {
    TextLines& lines = sample.lines;
    const auto line = lines.begin() + static_cast<std::ptrdiff_t>(random_.below(lines.size()));
    const std::size_t column = 1 + random_.below(line->size());
    const std::size_t kind = random_.below(10);
    sample.intact = kind > 5;
    if (kind == 0) {
      const std::string rest = line->substr(column);
      line->resize(column);
      lines.insert(line + 1, rest);
    } else if (kind == 1) {
      *line = line->substr(0, column) + any_of({"", ">", "...", "$"});
    } else if (kind == 2) {
      for (std::string& each : lines) each = each.size() > column ? each.substr(0, column) + ">" : each;
    } else if (kind == 3) {
      line->replace(column, 4, any_of({"XXXX", "****", "####", "<redacted>"}));
    } else if (kind == 4) {
      lines.erase(line);
    } else if (kind == 5) {
      lines.insert(line, foreign_line());
    }
  }

  void add_margin(TextLines& lines) {
    const std::size_t kind = random_.below(9);
    std::size_t number = any_of({9U, 48U, 1200U});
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

  Seeded random_{18};
  std::shared_ptr<const KeySet> keys_ = vector_keys();
};

TEST(Damage, GivesTheRightSupiOrNoneAndTheRightOneWhereNothingWasLost) {
  constexpr std::size_t count = 1000;
  const Folder folder;
  const char* other = std::getenv("SIDF_UNDER_TEST");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  const std::string key = folder.write("a.hex", private_a);
  std::vector<std::string> deconceal = {
      other != nullptr ? other : SIDF_PROGRAM, "deconceal", "--json", "--key", key, "--"};
  std::vector<Sample> samples;
  std::vector<std::string> texts;
  std::map<std::size_t, std::size_t> sample_from_line;
  std::string log;
  SampleMaker maker;
  for (std::size_t line = 1; samples.size() < count; line += samples.back().lines.size() + 3) {
    sample_from_line[line] = samples.size();
    samples.push_back(maker.make());
    texts.push_back(join(samples.back().lines, "\n") + "\n");
    log += texts.back() + (samples.back().lines.empty() ? "" : "\n") + "Starting\nStarted\n";
  }

  deconceal.insert(deconceal.end(), texts.begin(), texts.end());
  const auto answers = lines_of(run(deconceal).out);
  ASSERT_EQ(answers.size(), count);
  std::vector<std::string> scanned(count);
  for (const std::string& finding : lines_of(run({deconceal[0], "scan", "--json", "--key", key}, log).out)) {
    const std::size_t sample = std::prev(sample_from_line.upper_bound(std::stoul(json_at(finding, "/line"))))->second;
    scanned[sample] += json_at(finding, "/supi");
  }
  for (std::size_t i = 0; i < count; ++i) {
    for (const auto& [command, supi] : {std::pair{"deconceal", json_at(answers[i], "/supi")}, {"scan", scanned[i]}}) {
      if (supi.empty() && !samples[i].intact) continue;
      EXPECT_EQ(supi, samples[i].supi) << command << (supi.empty() ? " missed\n" : " misread\n") << texts[i];
    }
  }
}

}  // namespace
}  // namespace sidf::test
