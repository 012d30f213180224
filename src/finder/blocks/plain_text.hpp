#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sidf::finder {

struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// White space that stands where the message of a JSON log record has ended.
constexpr char end_of_message = '\f';

/// Text without what its carrier added: colours, no-break spaces, carriage returns, and the JSON that the journal or a
/// container's log puts around each message. It knows where each character came from. The source must outlive it.
class PlainText {
 public:
  explicit PlainText(std::string_view source);

  /// The same text with the escapes of JSON, XML and URLs undone as well. The readers of octets must not get this,
  /// since `\x7e` is a notation to them.
  PlainText unescaped() const;

  std::string_view text() const { return text_; }
  /// Where a part of the text, which must not be empty, lies in the source.
  Span source_of(Span part) const;
  /// How the source spells the character at `position`.
  std::string_view spelling(std::size_t position) const;

 private:
  PlainText() = default;
  void put(std::string_view characters, Span source);
  void copy(const PlainText& from, Span part);
  void unpack_records();
  template <typename Rule>
  void replace_all(std::string_view first_characters, const Rule& rule);

  std::string_view source_;
  std::string text_;
  /// The place of each character in the source. It stays empty as long as the text is the source.
  std::vector<Span> places_;
};

}  // namespace sidf::finder
