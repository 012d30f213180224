#pragma once

#include "finder/blocks/plain_text.hpp"
#include "finder/readers/notation.hpp"
#include "finder/verdict.hpp"

// The readers turn text into candidates. `scan` and `deconceal` use the same ones.
namespace sidf::finder {

/// Gives the service strings and NAIs in text whose escapes have been undone.
std::vector<Candidate> read_written(const PlainText& text, ServedNetworks served);
extern const std::span<const std::string_view> written_anchors;

/// Reads the lists of fields that Wireshark and other decoders print.
void read_field_lists(std::string_view text, Search& search);
extern const std::span<const std::string_view> field_list_anchors;

/// Reads the messages, identities and text in the octets that `text` holds in one notation.
void read_octets(std::string_view text, const Notation& notation, Search& search);

/// Reads the messages and cards' answers in octets that were never text. The sightings' places count octets.
void read_packet(ByteView octets, Search& search);

}  // namespace sidf::finder
