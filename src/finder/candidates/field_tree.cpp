// The 5GS mobile identity as Wireshark's details pane and `tshark -V` list it.
#include <algorithm>
#include <array>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/candidates/edge.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t longest_tree_line = 4096;
constexpr std::string_view tree_title = "5GS mobile identity";
constexpr std::string_view tree_type = "Type of identity: SUCI";

/// Reads the lines in their order, so that the fields of two identities cannot mix.
class FieldTree {
 public:
  FieldTree(Reading& reading, std::size_t begin) : reading_(reading), begin_(begin), end_(begin) {}

  /// Gives where the search goes on.
  std::size_t read() {
    std::optional<std::uint64_t> length;
    if (reading_.text.substr(begin_).starts_with(tree_title)) {
      length = parse_decimal(value("Length: "), max_suci_text);
      if (!find(tree_type, 5)) return end_ + 1;
    }
    if (find("NAI: ", 1)) return end_;  // it is written out
    const std::string_view mcc = number("(MCC): ");
    const std::string_view mnc = number("(MNC): ");
    const std::string_view indicator = leading_word(value("Routing indicator:"));
    const std::string_view scheme = number("Protection scheme Id: ");
    const std::string_view key_id = value("public key identifier: ");
    const auto scheme_id = parse_decimal(scheme, last_scheme);
    Evidence evidence;
    const std::string output = scheme_id == null_scheme ? read_msin(mnc.size(), length, evidence) : read_concealed();
    Sighting sighting{begin_, std::max(end_, begin_ + 1), {}, "Wireshark's list of fields"};
    if (mcc.empty() || mcc.size() > 3 || mnc.empty() || !scheme_id || key_id.empty() || output.empty()) {
      sighting.standing = Standing::unread;
      sighting.doubt = invalid("Wireshark's list of fields lacks a line, or shortens one; copy the octets as hex");
    } else {
      sighting.suci = concat("suci-0-", std::string(3 - mcc.size(), '0'), mcc, "-", mnc, "-", indicator, "-",
                             std::string(1, hex_digit(static_cast<unsigned>(*scheme_id))), "-", key_id, "-", output);
    }
    reading_.candidates.push_back({std::move(sighting), evidence});
    return reading_.candidates.back().sighting.end;
  }

 private:
  /// Moves to what follows `label` in one of the next lines.
  bool find(std::string_view label, int lines) {
    const std::string_view text = reading_.text;
    std::size_t begin = end_ + rest_of_line(text, end_, longest_margin).size();
    for (; lines > 0 && text.substr(begin, 1) == "\n"; --lines) {
      const std::string_view line = rest_of_line(text, ++begin, longest_tree_line);
      if (const std::size_t at = line.find(label); at != std::string_view::npos) {
        value_ = trim(line.substr(at + label.size()));
        end_ = value_.empty() ? begin + line.size() : position_of(value_) + value_.size();
        return true;
      }
      if (line.find(tree_title) != std::string_view::npos || line.find(tree_type) != std::string_view::npos) break;
      begin += line.size();
    }
    return false;
  }

  std::size_t position_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - reading_.text.data());
  }

  std::string_view value(std::string_view label) { return find(label, 2) ? value_ : ""; }

  /// The number in `Germany (262)`.
  std::string_view number(std::string_view label) {
    std::string_view named = value(label);
    if (!named.ends_with(')')) return "";
    named = named.substr(named.rfind('(') + 1);
    named.remove_suffix(1);
    return is_digits(named, 1, 3) ? named : "";
  }

  std::string octets(std::string_view label) {
    Bytes read;
    return append_loose_hex(value(label), read) ? to_hex(read) : "";
  }

  std::string read_concealed() {
    std::string whole = octets("Scheme output: ");
    const std::array parts = {octets("public key: "), octets("Ciphertext: "), octets("MAC tag: ")};
    if (std::any_of(parts.begin(), parts.end(), [](const auto& part) { return part.empty(); })) return whole;
    return concat(parts[0], parts[1], parts[2]);
  }

  std::string read_msin(std::size_t mnc_digits, std::optional<std::uint64_t> length, Evidence& evidence) {
    std::string msin(leading_word(value("MSIN: ")));
    // Old versions show the octets.
    if (msin.empty() && !append_bcd_digits(from_hex(octets("Scheme output: ")), msin)) return "";
    const std::size_t digits = 3 + mnc_digits + msin.size();
    if (msin.empty() || digits > max_imsi_digits) return msin;
    const std::size_t begin = position_of(value_);
    const std::size_t end = is_digits(value_, 1, max_imsi_digits) ? end_ : begin + leading_word(value_).size();
    evidence.edge = edge_of({begin, end, Word::Tail::digits, max_imsi_digits - digits}, reading_);
    if (length && *length != imsi_header_size + (msin.size() + 1) / 2) evidence.edge = Edge::none;
    return msin;
  }

  Reading& reading_;
  std::size_t begin_;
  std::size_t end_;
  std::string_view value_;
};

}  // namespace

void read_field_trees(Reading& reading) {
  const std::string_view text = reading.text;
  std::size_t title = text.find(tree_title);
  std::size_t type = text.find(tree_type);
  while (std::min(title, type) != std::string_view::npos) {
    const std::size_t next = FieldTree(reading, std::min(title, type)).read();
    if (title < next) title = text.find(tree_title, next);
    if (type < next) type = text.find(tree_type, next);
  }
}

}  // namespace sidf::finder
