#include "finder/frame_fields.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/search.hpp"

namespace sidf {
namespace {

enum class Content : std::uint8_t { nas, text, body, segment };

struct TsharkField {
  std::string_view name;
  Content content;
};

/// NAS is taken from what carries it, because the names of its own fields change between versions of Wireshark.
constexpr std::array<TsharkField, 7> tshark_fields = {{
    // NGAP, left undissected: that would double the time, and its encoding keeps a NAS message whole and aligned.
    {"data.data", Content::nas},
    {"nr-rrc.dedicatedNAS_Message", Content::nas},
    {"exported_pdu.exported_pdu", Content::nas},
    {"http2.header.value", Content::text},
    {"eap.identity", Content::text},
    {"http2.data.data", Content::body},
    // For HTTP/1.1, and for HTTP/2 whose frames tshark cannot find because the capture began in the middle of one.
    {"tcp.payload", Content::segment},
}};

/// Between a field's values. tshark escapes it within one.
constexpr char value_separator = '\r';

class FrameSucis {
 public:
  explicit FrameSucis(ServedNetworks served) : served_(served) {}

  std::vector<Sighting> take() { return std::move(sightings_); }

  void read(Content content, std::string_view value) {
    if (content == Content::text) return read_text(value, content);
    Bytes octets;
    if (!append_loose_hex(value, octets)) return;
    if (content == Content::nas) return read_messages(octets);
    if (content == Content::segment && !sightings_.empty()) return;
    read_text(as_text(octets), content);
  }

 private:
  void read_messages(ByteView octets) {
    for (Sighting& sighting : search_octets(octets)) add(std::move(sighting));
  }

  void read_text(std::string_view text, Content content) {
    for (std::size_t from = 0; auto sighting = search_log(text, from, text.size(), served_);) {
      from = sighting->end;
      // A body may go on in the next frame, and a segment has binary framing right next to its text.
      const std::string_view next = text.substr(from, 1);
      const bool closed = content == Content::segment ? next.find_first_of("\"/ ") == 0 : !next.empty();
      if (content == Content::text || closed) add(std::move(*sighting));
    }
  }

  void add(Sighting sighting) {
    const auto same = [&](const Sighting& earlier) { return earlier.suci == sighting.suci; };
    if (std::none_of(sightings_.begin(), sightings_.end(), same)) sightings_.push_back(std::move(sighting));
  }

  ServedNetworks served_;
  std::vector<Sighting> sightings_;
};

}  // namespace

std::vector<std::string> tshark_command(bool live) {
  std::vector<std::string> command = {"tshark", "-n", "-r", "-", "-T", "fields", "-e", "frame.number"};
  const auto add = [&](const char* flag, std::string_view value) {
    command.insert(command.end(), {flag, std::string(value)});
  };
  if (live) command.emplace_back("-l");
  add("-E", concat("aggregator=", std::string(1, value_separator)));
  // Cores put HTTP/2 on any port, and their connections are older than most captures.
  add("-d", "tcp.port==1-65535,http2");
  // In captures that were joined, or span a restart, new chunks would be skipped as retransmissions.
  add("-o", "sctp.tsn_analysis:FALSE");
  // These find nothing more, and take time.
  add("-o", "tcp.track_bytes_in_flight:FALSE");
  for (const char* protocol : {"gtp", "pfcp", "json", "nas-5gs"}) add("--disable-protocol", protocol);
  add("--disable-protocol", "ngap");
  add("--disable-protocol", "nbap");  // its guesswork would claim chunks of NGAP

  std::vector<std::string> conditions;
  for (const TsharkField& field : tshark_fields) {
    add("-e", field.name);
    const bool of_nas = field.content == Content::nas;
    conditions.push_back(
        concat(field.name, of_nas ? " contains 7e:00" : R"( matches "suci[-%]|type[0-9][.]rid|nai-1-")"));
  }
  add("-Y", concat("!(udp.port == 2152) && (", join(conditions, " || "), ")"));  // GTP-U is undissected data too
  return command;
}

void read_frame_fields(std::string_view line, ServedNetworks served, std::vector<Finding>& findings) {
  const auto frame = parse_decimal(consume_until(line, '\t'), std::numeric_limits<std::uint64_t>::max());
  if (!frame) return;
  FrameSucis sucis(served);
  for (const TsharkField& field : tshark_fields) {
    for (std::string_view values = consume_until(line, '\t'); !values.empty();) {
      sucis.read(field.content, consume_until(values, value_separator));
    }
  }
  for (Sighting& sighting : sucis.take()) findings.push_back({*frame, std::move(sighting)});
}

}  // namespace sidf
