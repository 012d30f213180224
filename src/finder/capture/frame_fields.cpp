#include "finder/capture/frame_fields.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/anchors.hpp"
#include "finder/search.hpp"

namespace sidf::finder {
namespace {

/// What one of tshark's fields holds. tshark prints `text` as it is, and all others in hex.
enum class Content : std::uint8_t {
  /// Octets that may have a NAS message anywhere in them.
  nas,
  /// A UDP payload, which is read only on SIMtrace's port, where it is a SIM card's answer.
  card,
  /// A whole value, such as a header's.
  text,
  /// An HTTP/2 body, or a part of one.
  body,
  /// A TCP payload, which may start and end anywhere in a message.
  segment
};

struct TsharkField {
  std::string_view name;
  Content content;
};

/// NAS is taken from what carries it, because the names of its own fields change between versions of Wireshark.
constexpr std::array<TsharkField, 9> tshark_fields = {{
    // This is NGAP, which we leave undissected. Dissecting it would double the time, and is not needed, because its
    // encoding keeps a NAS message in one piece and aligned to octets.
    {"data.data", Content::nas},
    {"nr-rrc.dedicatedNAS_Message", Content::nas},
    {"exported_pdu.exported_pdu", Content::nas},
    {"udp.payload", Content::card},
    {"http2.header.value", Content::text},
    {"eap.identity", Content::text},
    {"radius.User_Name", Content::text},
    {"http2.data.data", Content::body},
    // For HTTP/1.1, and for HTTP/2 whose frames tshark cannot find because the capture began in the middle of one.
    {"tcp.payload", Content::segment},
}};

/// The dissector for each link type for private use that srsRAN writes. In this order, they hold MAC or RLC in UDP,
/// NAS, NGAP and F1AP.
constexpr std::array<std::pair<int, std::string_view>, 4> private_link_types = {
    {{149, "udp"}, {151, "data"}, {152, "data"}, {154, "f1ap"}}};
constexpr int framed_mac_link_type = 157;
constexpr std::string_view framed_mac = "mac-nr-framed";
constexpr std::string_view simtrace_port = "4729";
constexpr std::string_view ueransim_port = "4997";

/// Stands between the values of a field that occurs several times in a frame. A line end or a tab would not do, since
/// tshark 4.4 writes those as escapes.
constexpr char value_separator = '\x1f';

/// Whether a TCP payload, in hex, starts with the header of a TLS handshake record or of encrypted data.
bool starts_like_tls(std::string_view hex) { return hex.starts_with("16030") || hex.starts_with("170303"); }

/// Collects the SUCIs in the fields of one frame.
class FrameSucis {
 public:
  explicit FrameSucis(ServedNetworks served) : served_(served) {}

  std::vector<Sighting> take() { return std::move(sightings_); }

  /// Takes the six fields that say what kind of frame it is off `line`, in the order in which tshark_command asks.
  void read_kind(std::string_view& line) {
    const std::string_view length = consume_until(line, '\t');
    if (consume_until(line, '\t') != length)
      pass_over("the ends of packets", "the capture's snapshot length cut them off; capture with -s 0");
    if (!consume_until(line, '\t').empty())
      pass_over("a link type for private use", "tshark does not know what it holds; add it to DLT_USER in Wireshark");
    const bool exports_mac = consume_until(line, '\t').starts_with(framed_mac);
    if (consume_until(line, '\t').empty() && exports_mac) add(undissected_mac());
    for (std::string_view ports = consume_until(line, '\t'); !ports.empty();) {
      const std::string_view port = consume_until(ports, value_separator);
      from_card_ = from_card_ || port == simtrace_port;
      if (port == ueransim_port) pass_over("UERANSIM's radio link", "tshark does not dissect it; capture N2 instead");
    }
  }

  void read(Content content, std::string_view value) {
    if (content == Content::text) return read_text(value, content);
    if (content == Content::segment && starts_like_tls(value))
      return pass_over("TLS", "it is encrypted; capture N2 instead, or scan the logs");
    Bytes octets;
    if ((content == Content::card && !from_card_) || !append_loose_hex(value, octets)) return;
    if (content == Content::nas || content == Content::card) {
      for (Sighting& sighting : search_packet(octets, served_)) add(std::move(sighting));
    } else if (content == Content::body || !has_suci_) {
      // The segment comes last, and is searched only if no dissected field of the frame had a SUCI.
      read_text(as_text(octets), content);
    }
  }

 private:
  void read_text(std::string_view text, Content content) {
    if (find_anchor(text) == std::string_view::npos) return;
    for (Sighting& sighting : search(text, Given::in_a_log, served_)) {
      // The SUCI must be seen to end. A body may go on in the next frame, so some character must follow. In a segment,
      // binary framing could pass for more digits, so that character must be a quote, a slash or a space.
      const std::string_view next = text.substr(sighting.end, 1);
      const bool closed = content == Content::segment ? starts_with_any(next, "\"/ ") : !next.empty();
      if (content == Content::text || closed) {
        add(std::move(sighting));
      } else if (content == Content::segment && !has_body_) {
        pass_over("the start of a SUCI", "it goes on in another TCP segment");
      }
      has_body_ = has_body_ || content == Content::body;
    }
  }

  void pass_over(std::string_view what, std::string_view why) {
    add({.holder = what, .doubt = invalid(why), .kind = Sighting::Kind::unread});
  }

  void add(Sighting sighting) {
    const auto same = [&](const Sighting& earlier) {
      return earlier.suci == sighting.suci && (!earlier.suci.empty() || earlier.doubt == sighting.doubt);
    };
    has_suci_ = has_suci_ || sighting.kind == Sighting::Kind::suci;
    if (std::none_of(sightings_.begin(), sightings_.end(), same)) sightings_.push_back(std::move(sighting));
  }

  bool from_card_ = false;
  bool has_body_ = false;
  bool has_suci_ = false;
  ServedNetworks served_;
  std::vector<Sighting> sightings_;
};

}  // namespace

Sighting undissected_mac() {
  return {.holder = "MAC-NR without UDP around it",
          .doubt = invalid("this tshark lacks mac-nr-framed; use Wireshark 4.4, or srsRAN's mac_type: udp"),
          .kind = Sighting::Kind::unread};
}

std::vector<std::string> tshark_command(bool live, std::optional<std::uint32_t> link_type) {
  std::vector<std::string> command = {"tshark", "-n", "-r", "-", "-T", "fields", "-e", "frame.number"};
  const auto add = [&](const char* flag, std::string_view value) {
    command.insert(command.end(), {flag, std::string(value)});
  };
  if (live) command.emplace_back("-l");
  add("-E", concat("aggregator=", std::string(1, value_separator)));
  // Cores put HTTP/2 on any port, and their connections are older than most captures.
  add("-d", "tcp.port==1-65535,http2");
  add("-d", "udp.port==8472,vxlan");  // Linux's port, which Flannel and Cilium keep
  add("--disable-protocol", "tapa");  // tshark 4.4 would give it the tunnel's packets that come from port 5000
  // srsRAN and OAI put the radio's layers into UDP, behind a word that names them.
  for (const char* layer : {"mac_nr_udp", "rlc_nr_udp", "pdcp_nr_udp"}) add("--enable-heuristic", layer);
  const auto map_link_type = [&](int type, std::string_view protocol) {
    add("-o", concat("uat:user_dlts:\"User ", type - 147, " (DLT=", type, ")\",\"", protocol, R"(","0","","0","")"));
  };
  for (const auto& [type, protocol] : private_link_types) map_link_type(type, protocol);
  // A tshark that lacks this dissector would refuse every capture, so it is named only for a capture that needs it.
  if (link_type == framed_mac_link_type) map_link_type(framed_mac_link_type, framed_mac);
  // In captures that were joined, or span a restart, new chunks would be skipped as retransmissions.
  add("-o", "sctp.tsn_analysis:FALSE");
  // The following take time, and would find no further SUCI.
  add("-o", "tcp.track_bytes_in_flight:FALSE");
  for (const char* protocol : {"gtp", "pfcp", "json", "nas-5gs"}) add("--disable-protocol", protocol);
  add("--disable-protocol", "ngap");
  add("--disable-protocol", "nbap");  // its guesswork would claim chunks of NGAP

  for (const char* field :
       {"frame.len", "frame.cap_len", "user_dlt.not_handled", "exported_pdu.prot_name", "mac-nr.direction", "udp.port"})
    add("-e", field);
  std::vector<std::string> conditions = {"frame.cap_len < frame.len",
                                         "user_dlt.not_handled",
                                         concat("udp.port == ", simtrace_port),
                                         concat("udp.port == ", ueransim_port),
                                         concat("(exported_pdu.prot_name contains \"", framed_mac, "\" && !mac-nr)"),
                                         "tcp.payload[0:2] == 16:03",
                                         "tcp.payload[0:3] == 17:03:03"};
  for (const TsharkField& field : tshark_fields) {
    add("-e", field.name);
    if (field.content == Content::card) continue;
    const bool of_nas = field.content == Content::nas;
    conditions.push_back(
        concat(field.name, of_nas ? " contains 7e:00" : R"( matches "suci[-%]|type[0-9][.]rid|nai-1-")"));
  }
  // User traffic in GTP-U, on port 2152, is undissected data just as NGAP is, and must not be searched for NAS.
  add("-Y", concat("!(udp.port == 2152) && (", join(conditions, " || "), ")"));
  return command;
}

void read_frame_fields(std::string_view line, ServedNetworks served, std::vector<Finding>& findings) {
  const auto frame = parse_decimal(consume_until(line, '\t'), std::numeric_limits<std::uint64_t>::max());
  if (!frame) return;
  FrameSucis sucis(served);
  sucis.read_kind(line);
  for (const TsharkField& field : tshark_fields) {
    for (std::string_view values = consume_until(line, '\t'); !values.empty();) {
      sucis.read(field.content, consume_until(values, value_separator));
    }
  }
  for (Sighting& sighting : sucis.take()) findings.push_back({*frame, std::move(sighting)});
}

}  // namespace sidf::finder
