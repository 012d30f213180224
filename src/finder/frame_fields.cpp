#include "finder/frame_fields.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/nas_message.hpp"
#include "finder/search.hpp"

namespace sidf {
namespace {

enum class Content : std::uint8_t { nas_message, text, body, segment };

struct TsharkField {
  std::string_view name;
  Content content;
};

/// NAS is taken from what carries it, because the names of its own fields change between versions of Wireshark.
constexpr std::array<TsharkField, 9> tshark_fields = {{
    {"ngap.NAS_PDU", Content::nas_message},
    {"nr-rrc.dedicatedNAS_Message", Content::nas_message},
    {"exported_pdu.exported_pdu", Content::nas_message},
    {"http2.header.value", Content::text},
    {"eap.identity", Content::text},
    {"radius.User_Name", Content::text},
    {"diameter.User-Name", Content::text},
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
    if (content == Content::nas_message) return read_message(octets);
    if (content == Content::segment && !sightings_.empty()) return;
    read_text(as_text(octets), content);
  }

 private:
  void read_message(ByteView octets) {
    const auto message = read_nas_message(octets);
    const bool is_suci = message && !message->identity.empty() && (message->identity[0] & 7U) == 1;
    if (is_suci) add({.suci = to_hex(message->identity)});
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

std::vector<std::string> tshark_command() {
  std::vector<std::string> command = {
      "tshark", "-r", "-", "-n", "-l",
      // Cores put HTTP/2 on any port, and their connections are older than most captures.
      "-d", "tcp.port==1-65535,http2",
      // In captures that were joined, or span a restart, new chunks would be skipped as retransmissions.
      "-o", "sctp.tsn_analysis:FALSE", "-T", "fields", "-E", concat("aggregator=", std::string(1, value_separator)),
      "-e", "frame.number"};
  // The user plane and these contents hold nothing more, and take time.
  for (const char* protocol : {"gtp", "pfcp", "json", "nas-5gs"})
    command.insert(command.end(), {"--disable-protocol", protocol});
  std::vector<std::string> conditions;
  for (const TsharkField& field : tshark_fields) {
    command.insert(command.end(), {"-e", std::string(field.name)});
    const bool of_text = field.content != Content::nas_message;
    conditions.push_back(concat(field.name, of_text ? R"( matches "suci[-%]|type[0-9][.]rid|nai-1-")" : ""));
  }
  command.insert(command.end(), {"-Y", join(conditions, " || ")});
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
