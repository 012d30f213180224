// A 5GS mobile identity as a decoder lists it, field by field.
#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/readers.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t longest_tree_line = 4096;
constexpr std::string_view tree_title = "5GS mobile identity";
constexpr std::string_view tree_type = "Type of identity: SUCI";

/// Reads the tree of Wireshark's details pane and of `tshark -V`. It takes the lines in their order, so that the fields
/// of two identities cannot mix.
class FieldTree {
 public:
  FieldTree(std::string_view text, std::size_t begin) : text_(text), begin_(begin), end_(begin + 1) {}

  /// Gives the place where the search goes on.
  std::size_t read(Search& search) {
    std::optional<std::uint64_t> length;
    if (text_.substr(begin_).starts_with(tree_title)) {
      length = parse_decimal(value("Length: "), max_suci_text);
      if (!find(tree_type, 5)) return end_;
    }
    if (find("NAI: ", 1)) return end_;  // The reader of written SUCIs finds it.
    const std::string_view mcc = number("(MCC): ");
    const std::string_view mnc = number("(MNC): ");
    const std::string_view indicator = leading_word(value("Routing indicator:"));
    const auto scheme = parse_decimal(number("Protection scheme Id: "), last_scheme);
    const std::string_view key_id = value("public key identifier: ");
    const std::string output = scheme == null_scheme ? read_msin() : read_concealed();
    Candidate candidate{{begin_, end_, {}, "Wireshark's list of fields"}};
    if (mcc.empty() || mnc.empty() || !scheme || key_id.empty() || output.empty()) {
      candidate.sighting.kind = Sighting::Kind::unread;
      candidate.sighting.doubt =
          invalid("Wireshark's list of fields lacks a line, or shortens one; copy the octets as hex");
    } else {
      candidate.sighting.suci =
          concat("suci-0-", std::string(3 - mcc.size(), '0'), mcc, "-", mnc, "-", indicator, "-",
                 std::string(1, hex_digit(static_cast<unsigned>(*scheme))), "-", key_id, "-", output);
      const std::size_t msin = end_ - value_.size();
      candidate.word = {text_, msin, msin,
                        is_digits(value_, 1, max_imsi_digits) ? end_ : msin + leading_word(value_).size()};
      if (!length || *length == imsi_header_size + (output.size() + 1) / 2) candidate.end = Candidate::End::word;
    }
    search.judge(std::move(candidate));
    return end_;
  }

 private:
  /// Moves to what follows `label` in one of the next lines.
  bool find(std::string_view label, int lines) {
    std::size_t begin = end_ + rest_of_line(text_, end_).size();
    for (; lines > 0 && text_.substr(begin, 1) == "\n"; --lines) {
      const std::string_view line = rest_of_line(text_, ++begin, longest_tree_line);
      if (const std::size_t at = line.find(label); at != npos) {
        value_ = trim(line.substr(at + label.size()));
        end_ = place_in(text_, value_) + value_.size();
        return true;
      }
      if (line.find(tree_title) != npos || line.find(tree_type) != npos) break;
      begin += line.size();
    }
    return false;
  }

  std::string_view value(std::string_view label) { return find(label, 2) ? value_ : ""; }

  /// The number in a value such as `Germany (262)`.
  std::string_view number(std::string_view label) {
    const std::string_view named = value(label);
    const std::string_view digits = leading_word(named.substr(named.rfind('(') + 1));
    return named.ends_with(')') && is_digits(digits, 1, 3) ? digits : "";
  }

  std::string octets(std::string_view label) {
    Bytes read;
    return append_loose_hex(value(label), read) ? to_hex(read) : "";
  }

  /// Wireshark shortens a long scheme output, but lists its parts below it.
  std::string read_concealed() {
    std::string whole = octets("Scheme output: ");
    const std::array parts = {octets("public key: "), octets("Ciphertext: "), octets("MAC tag: ")};
    if (std::any_of(parts.begin(), parts.end(), [](const auto& part) { return part.empty(); })) return whole;
    return concat(parts[0], parts[1], parts[2]);
  }

  /// Old versions of Wireshark show the octets of the MSIN rather than its digits.
  std::string read_msin() {
    std::string msin(leading_word(value("MSIN: ")));
    return !msin.empty() || append_bcd_digits(from_hex(octets("Scheme output: ")), msin) ? msin : "";
  }

  std::string_view text_;
  std::size_t begin_;
  std::size_t end_;
  std::string_view value_;
};

/// The value of the last field in `list` whose name holds one of `names`: `001` for `mcc` in `"plmn_mcc": "001"`.
std::string_view field_value(std::string_view list, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    const std::size_t mark = list.find_first_of(":=", list.rfind(name));
    if (mark != npos) return leading_word(list.substr(std::min(list.find_first_not_of(":=\"' ", mark), list.size())));
  }
  return "";
}

/// Reads the list of any other decoder, whose last field `scheme_output` is at `position`. Decoders disagree on the
/// order of an MSIN's digits, so only a SUCI with a tag is read.
void read_other_list(std::string_view text, std::size_t searched, std::size_t position, Search& search) {
  constexpr std::size_t longest_list = 512;
  const std::size_t begin = std::max(searched, position - std::min(position, longest_list));
  std::string list(text.substr(begin, position - begin));
  std::transform(list.begin(), list.end(), list.begin(), to_lower);
  const std::string_view line = rest_of_line(text, position, longest_tree_line);
  const std::string_view output = field_value(line, {"utput"});
  const std::string_view mcc = field_value(list, {"mcc"});
  if (mcc.empty() || output.empty() || !is_digit(mcc[0])) return;
  const std::size_t end = place_in(text, output) + output.size();
  const std::string suci =
      concat("suci-0-", mcc, "-", field_value(list, {"mnc"}), "-", field_value(list, {"rout"}), "-",
             field_value(list, {"scheme"}), "-", field_value(list, {"key", "pki"}), "-", output);
  Suci fields;
  if (read_found_suci(suci, search.served, fields) || fields.scheme == null_scheme || !is_plausible(fields)) {
    constexpr Fault unread =
        invalid("this list of fields cannot be read safely; give the octets or the service string");
    return search.judge({{position, end, {}, "a decoder's list of fields", unread, Sighting::Kind::unread}});
  }
  search.judge({{position, end, suci, "a decoder's list of fields"}});
}

constexpr auto list_anchors =
    std::to_array<std::string_view>({"y: suci", "s mobile i", "scheme_output", "schemeUoutput"});

}  // namespace

const std::span<const std::string_view> field_list_anchors = list_anchors;

void read_field_lists(std::string_view text, Search& search) {
  for (std::size_t at = 0, searched = 0; at < text.size(); at = std::max(at + 1, searched)) {
    if (text[at] != '5' && text[at] != 'T' && to_lower(text[at]) != 's') continue;
    std::string_view rest = text.substr(at);
    if (rest.starts_with(tree_title) || rest.starts_with(tree_type)) {
      searched = FieldTree(text, at).read(search);
    } else if (consume_prefix(rest, "scheme") &&
               equals_ignoring_case(rest.substr(starts_with_any(rest, " _-") ? 1 : 0, 6), "output")) {
      read_other_list(text, searched, at, search);
      searched = at + std::string_view("scheme").size();
    }
  }
}

}  // namespace sidf::finder
