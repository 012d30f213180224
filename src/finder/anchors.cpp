#include "finder/anchors.hpp"

#include <map>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/readers.hpp"

namespace sidf::finder {
namespace {

bool fits_anchor(char element, char c) {
  switch (element) {
    case '^': return !is_alphanumeric(c);
    case '#':
    case 'N': return is_digit(c);
    case 'F': return hex_value(c) >= 0;
    case 'A': return is_alphanumeric(c);
    case 'P': return c == '+';
    case 'U': return c == '_';
    case '+':
    case '_': return is_space(c) || c == ':' || c == '-' || c == ',' || c == '|';
    default: return to_lower(c) == element;
  }
}

/// Looks for all anchors at once, with one look-up in a table for each character. A state is the set of places in the
/// anchors that the text has reached. States are worked out when the text first needs them, as grep does it.
class AnchorAutomaton {
 public:
  AnchorAutomaton() {
    const auto add_all = [&](std::span<const std::string_view> anchors) {
      for (const std::string_view anchor : anchors) {
        starts_.push_back(elements_.size());
        elements_.append(anchor).push_back(end_of_anchor);
      }
    };
    add_all(written_anchors);
    add_all(field_list_anchors);
    for (const Notation* notation : all_notations) add_all(notation->anchors);
    state_of({});
  }

  std::size_t find(std::string_view text, std::size_t from) {
    std::uint32_t state = step(0, from == 0 ? '\n' : text[from - 1]);
    const char* const end = text.data() + text.size();
    for (const char* at = text.data() + from; at < end; ++at) {
      const std::uint32_t next = table_[state + static_cast<std::uint8_t>(*at)];
      if (next < found) [[likely]] {
        state = next;
      } else if ((state = step(state, *at)) == found) {
        return static_cast<std::size_t>(at - text.data());
      }
    }
    return npos;
  }

 private:
  using Places = std::vector<std::size_t>;
  static constexpr char end_of_anchor = '\0';
  static constexpr std::uint32_t found = 0xfffffffe;
  static constexpr std::uint32_t unknown = 0xffffffff;
  static constexpr std::size_t most_states = 4096;

  std::uint32_t step(std::uint32_t state, char c) {
    const std::size_t entry = state + static_cast<std::uint8_t>(c);
    if (table_[entry] != unknown) return table_[entry];
    Places next;
    const auto advance = [&](std::size_t place) {
      if (elements_[place] == '_' && fits_anchor(elements_[place + 1], c)) ++place;
      if (!fits_anchor(elements_[place], c)) return;
      next.push_back(place + 1);
      if (elements_[place] == '_' || elements_[place] == '+' || elements_[place] == 'N') next.push_back(place);
    };
    std::for_each(starts_.begin(), starts_.end(), advance);
    std::for_each(places_[state / 256]->begin(), places_[state / 256]->end(), advance);
    if (std::any_of(next.begin(), next.end(), [&](std::size_t place) { return elements_[place] == end_of_anchor; }))
      return table_[entry] = found;
    std::sort(next.begin(), next.end());
    next.erase(std::unique(next.begin(), next.end()), next.end());
    if (states_.size() < most_states) return table_[entry] = state_of(next);
    // Starting afresh keeps the memory bounded.
    states_.clear();
    places_.clear();
    table_.clear();
    state_of({});
    return state_of(next);
  }

  /// A state is named by the start of its row in the table.
  std::uint32_t state_of(const Places& places) {
    const auto [state, is_new] = states_.emplace(places, static_cast<std::uint32_t>(table_.size()));
    if (is_new) {
      places_.push_back(&state->first);
      table_.resize(table_.size() + 256, unknown);
    }
    return state->second;
  }

  /// All anchors one after the other, and where each starts.
  std::string elements_;
  Places starts_;
  std::map<Places, std::uint32_t> states_;
  std::vector<const Places*> places_;
  std::vector<std::uint32_t> table_;
};

}  // namespace

std::size_t find_anchor(std::string_view text, std::size_t from) {
  thread_local AnchorAutomaton automaton;
  return automaton.find(text, from);
}

}  // namespace sidf::finder
