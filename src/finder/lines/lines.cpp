#include "finder/lines/lines.hpp"

#include <algorithm>
#include <cstring>
#include <optional>

#include "base/text.hpp"
#include "finder/lines/escaped_text.hpp"

namespace sidf::finder {
namespace {

/// A message in a record, from its opening mark to its closing one.
struct MessageValue {
  std::size_t begin;
  std::size_t end;
};

std::optional<MessageValue> message_in(std::string_view line) {
  if (!trim(line).ends_with('}')) return std::nullopt;
  for (const std::string_view member : {R"("MESSAGE")", R"("log")", R"("msg")", R"("message")"}) {
    const std::size_t name = line.find(member);
    if (name == std::string_view::npos) continue;
    const std::size_t begin = line.find_first_not_of(" :", name + member.size());
    // The journal writes a message with control characters as an array of octets.
    std::size_t end = line[begin] == '[' ? line.find_first_not_of("0123456789, ", begin + 1) : begin + 1;
    while (line[begin] == '"' && end < line.size() && line[end] != '"') end += line[end] == '\\' ? 2U : 1U;
    if (end < line.size() && line[end] == (line[begin] == '[' ? ']' : '"')) return MessageValue{begin, end};
  }
  return std::nullopt;
}

}  // namespace

Lines::Lines(std::string_view source) : source_(source) {
  std::vector<MessageValue> messages;
  for (std::size_t begin = 0; begin < source.size();) {
    const std::string_view line = rest_of_line(source, begin, source.size());
    // A record's other members go first, so that the messages are neighbours.
    if (const auto message = message_in(line)) {
      messages.push_back({begin + message->begin, begin + message->end});
      copy(begin, begin + message->begin + 1);
      copy(begin + message->end, begin + line.size());
      put("\n", begin + line.size(), 1);
    }
    begin += line.size() + 1;
  }
  std::size_t copied = 0;
  for (const MessageValue& message : messages) {
    copy(copied, std::max(copied, line_begin(source, message.begin, source.size())));
    put_message(message.begin, message.end);
    copied = message.end + rest_of_line(source, message.end, source.size()).size();
  }
  copy(copied, source.size());
}

void Lines::copy(std::size_t begin, std::size_t end) {
  while (begin < end) {
    const std::string_view rest = source_.substr(begin, end - begin);
    const auto is_odd = [](char c) { return c == '\x1b' || c == '\r' || c == '\xc2'; };
    const auto plain = static_cast<std::size_t>(std::find_if(rest.begin(), rest.end(), is_odd) - rest.begin());
    if (plain != 0) {
      put(rest.substr(0, plain), begin, 0);
      begin += plain;
    } else if (const std::size_t code = rest[0] == '\x1b' ? colour_code_size(rest.substr(1)) : 0; code != 0) {
      begin += 1 + code;
    } else if (rest.starts_with("\u00a0") || rest.starts_with("\r\n")) {
      put(rest[0] == '\r' ? "\n" : " ", begin, 2);
      begin += 2;
    } else {
      put(rest[0] == '\r' ? "\n" : rest.substr(0, 1), begin++, 1);
    }
  }
}

void Lines::put(std::string_view character, std::size_t source, std::size_t spelling) {
  pieces_.push_back({text_.size(), source, spelling});
  text_ += character;
}

void Lines::put_message(std::size_t begin, std::size_t end) {
  const auto put_character = [&](std::string_view character, std::size_t source, std::size_t spelling) {
    if (character != "\r") put(character, source, spelling);
  };
  std::string characters;
  if (source_[begin] == '"') {
    const std::string_view source = source_.substr(0, end);
    for (EscapedText cursor(source, begin + 1, {.percent_escapes = false}); cursor.peek() != EscapedText::end;) {
      const std::size_t start = cursor.position();
      if (source.substr(start, 2) == R"(\\)") {  // what it escapes is the message's own
        put("\\", start, 2);
        cursor = EscapedText(source, start + 2, {.percent_escapes = false});
      } else {
        characters.clear();
        cursor.take(characters);
        put_character(characters, start, cursor.passed() - start);
      }
    }
  } else {
    std::vector<std::string_view> numbers;
    for (std::string_view rest = source_.substr(begin + 1, end - begin - 1); !rest.empty();) {
      numbers.push_back(trim(consume_until(rest, ',')));
      characters += static_cast<char>(parse_decimal(numbers.back(), 255).value_or(0));
    }
    for (std::size_t i = 0; i < characters.size(); ++i) {
      const std::string_view rest = std::string_view(characters).substr(i);
      if (const std::size_t code = rest[0] == '\x1b' ? colour_code_size(rest.substr(1)) : 0; code != 0) {
        i += code;
      } else if (!numbers[i].empty()) {
        put_character(rest.substr(0, 1), static_cast<std::size_t>(numbers[i].data() - source_.data()),
                      numbers[i].size());
      }
    }
  }
  if (text_.ends_with('\n') && pieces_.back().source > begin) {
    text_.pop_back();
    pieces_.pop_back();
  }
  put({&end_of_message, 1}, end, 1);
}

const Lines::Piece& Lines::piece_at(std::size_t position) const {
  const auto is_before = [](std::size_t wanted, const Piece& piece) { return wanted < piece.position; };
  return *(std::upper_bound(pieces_.begin(), pieces_.end(), position, is_before) - 1);
}

std::size_t Lines::source_begin(std::size_t position) const {
  const Piece& piece = piece_at(position);
  return piece.source + (piece.spelling == 0 ? position - piece.position : 0);
}

std::size_t Lines::source_end(std::size_t position) const {
  const Piece& piece = piece_at(position - 1);
  return piece.source + (piece.spelling == 0 ? position - piece.position : piece.spelling);
}

std::size_t line_begin(std::string_view text, std::size_t position, std::size_t reach) {
  const std::size_t from = position - std::min(position, reach);
  const std::string_view before = text.substr(from, position - from);
  // rfind would look at one character at a time.
  const void* previous_end = before.empty() ? nullptr : memrchr(before.data(), '\n', before.size());
  if (previous_end != nullptr)
    return static_cast<std::size_t>(static_cast<const char*>(previous_end) - text.data()) + 1;
  return from == 0 ? 0 : std::string_view::npos;
}

std::string_view rest_of_line(std::string_view text, std::size_t position, std::size_t reach) {
  const std::string_view rest = text.substr(position, reach);
  return rest.substr(0, rest.find('\n'));
}

}  // namespace sidf::finder
