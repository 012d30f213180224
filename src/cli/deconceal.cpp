#include <unistd.h>

#include <set>
#include <utility>

#include "base/errors.hpp"
#include "base/json_text.hpp"
#include "cli/command_keys.hpp"
#include "cli/commands.hpp"
#include "cli/file_arguments.hpp"
#include "cli/line_reader.hpp"
#include "cli/ordered_parallel.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"
#include "finder/list.hpp"
#include "finder/paste.hpp"
#include "report/problem.hpp"

namespace sidf::cli {
namespace {

/// What the finder has to say about a line. Both are empty for a bare SUCI.
struct PasteNotes {
  /// What the line was read as, such as `a hex dump`.
  std::string_view recognised;
  std::string_view warning;
};

/// Some lines of the input, which one thread opens together.
struct SuciChunk {
  std::vector<NumberedLine> lines;
  /// In a list, the line before these and the lines after them that have already arrived. They can show that a line
  /// is only part of a SUCI.
  std::string before;
  std::string after;
  std::vector<Deconcealment> items;
  std::vector<PasteNotes> notes;
  std::string results;
  std::string notices;
  std::uint64_t refused = 0;
};

class DeconcealRun {
 public:
  DeconcealRun(const DeconcealOptions& options, CommandKeys& keys) : options_(options), keys_(keys) {}

  bool any_refused() const { return refused_ != 0; }

  void run_argument(std::size_t number, const std::string& suci) {
    SuciChunk chunk{.lines = {{number, suci}}};
    process(chunk, "argument");
    emit(chunk, "argument");
    if (!chunk.items[0].parsed) suggest_scan_for_file(suci, options_.keys);
  }

  void run_standard_input(bool list_expected) {
    constexpr std::size_t lines_per_chunk = 512;
    LineReader reader(STDIN_FILENO);
    if (const auto text = reader.short_input(finder::max_paste);
        text && finder::is_one_paste(*text, list_expected, served())) {
      SuciChunk chunk{.lines = {{1, std::string(*text)}}};
      process(chunk, "line");
      return emit(chunk, "line");
    }
    std::string last_line;
    const auto fetch = [&](SuciChunk& chunk) {
      if (!reader.read(lines_per_chunk, chunk.lines)) return false;
      chunk.before = std::exchange(last_line, chunk.lines.back().text);
      chunk.after = reader.next_lines();
      return true;
    };
    ProgressLine progress(isatty(STDIN_FILENO) == 1);
    const bool results_on_terminal = isatty(STDOUT_FILENO) == 1;
    run_in_order<SuciChunk>(
        fetch, [&](SuciChunk& chunk) { process(chunk, "line"); },
        [&](const SuciChunk& chunk) {
          if (results_on_terminal || !chunk.notices.empty() || has_pastes(chunk)) progress.erase();
          emit(chunk, "line");
          progress.update(done_, refused_);
        });
    progress.finish(done_, refused_);
  }

 private:
  ServedNetworks served() const { return keys_.set().served(); }

  static bool has_pastes(const SuciChunk& chunk) {
    return std::any_of(chunk.notes.begin(), chunk.notes.end(),
                       [](const PasteNotes& notes) { return !notes.recognised.empty() || !notes.warning.empty(); });
  }

  /// A well-formed bare SUCI, which most lines of a list are, does not go through the finder.
  PasteNotes resolve_paste(const std::string& text, Deconcealment& item) const {
    resolve(keys_.set(), text, item);
    if (item.parsed && finder::is_bare(text, item.suci)) return {};
    const finder::Paste paste = finder::read_paste(text, served());
    resolve(keys_.set(), paste.suci, item);
    if (paste.fault) item.fault = paste.fault;
    return {paste.recognised, paste.warning};
  }

  /// A line that is a valid SUCI by itself may still be part of one that was wrapped, or one row of a dump. It is
  /// refused if the lines around it suggest that.
  void check_neighbours(SuciChunk& chunk, std::size_t i) const {
    Deconcealment& item = chunk.items[i];
    const bool first = i == 0;
    const bool last = i + 1 == chunk.lines.size();
    const bool among_sucis = !first && !last && chunk.items[i - 1].parsed && chunk.items[i + 1].parsed;
    if (item.fault || among_sucis) return;
    std::string after;
    for (std::size_t next = i + 1; next < i + 3 && next <= chunk.lines.size(); ++next)
      after += next < chunk.lines.size() ? chunk.lines[next].text + "\n" : chunk.after;
    item.fault =
        finder::doubt_in_list(first ? chunk.before : chunk.lines[i - 1].text, chunk.lines[i].text, after, served());
  }

  void open_all(SuciChunk& chunk) const {
    chunk.items.resize(chunk.lines.size());
    chunk.notes.clear();
    for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
      chunk.notes.push_back(resolve_paste(chunk.lines[i].text, chunk.items[i]));
    }
    for (std::size_t i = 0; i < chunk.lines.size(); ++i) check_neighbours(chunk, i);
    keys_.open(chunk.items);
  }

  void process(SuciChunk& chunk, std::string_view unit) const {
    open_all(chunk);
    chunk.results.clear();
    chunk.notices.clear();
    chunk.refused = 0;
    for (std::size_t i = 0; i < chunk.items.size(); ++i) {
      const Deconcealment& item = chunk.items[i];
      const std::uint64_t number = chunk.lines[i].number;
      if (item.fault) {
        ++chunk.refused;
        chunk.notices += notice_line(concat(unit, " ", number, ": ", keys_.refusal_notice(item)));
      }
      if (options_.json) {
        append_json(chunk.results, item, unit, number);
      } else if (options_.explain) {
        chunk.results += concat(unit, " ", number, "\n", keys_.explanation(item), "\n");
      } else if (!item.fault) {
        chunk.results.append(item.supi).append("\n");
      }
    }
  }

  void append_json(std::string& out, const Deconcealment& item, std::string_view unit, std::uint64_t number) const {
    if (item.fault) {
      out += R"({"error":)";
      report::append_problem(out, report::problem_for(*item.fault));
      out += concat(",\"", unit, "\":", number);
    } else {
      out += R"({"supi":)";
      append_json_string(out, item.supi);
    }
    out += keys_.json_members(item, options_.explain);
    out += "}\n";
  }

  bool is_new(std::string_view note) { return !note.empty() && announced_.insert(note).second; }

  void emit(const SuciChunk& chunk, std::string_view unit) {
    // Each kind of paste, and each warning, is announced once. Otherwise a list would get a notice for every line.
    for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
      const auto& [kind, warning] = chunk.notes[i];
      if (is_new(kind)) print_notice(concat(unit, " ", chunk.lines[i].number, ": read as ", kind));
      if (!chunk.items[i].fault && is_new(warning))
        print_notice(concat(unit, " ", chunk.lines[i].number, ": warning: ", warning));
    }
    for (const Deconcealment& item : chunk.items) {
      if (const std::string news = keys_.news_of_opener(item); !news.empty() && !options_.explain) print_notice(news);
    }
    print_result(chunk.results);
    print_raw_notice(chunk.notices);
    done_ += chunk.lines.size();
    refused_ += chunk.refused;
  }

  const DeconcealOptions& options_;
  CommandKeys& keys_;
  std::set<std::string_view> announced_;
  std::uint64_t done_ = 0;
  std::uint64_t refused_ = 0;
};

}  // namespace

int deconceal(const DeconcealOptions& options) {
  if (options.sucis.empty() && isatty(STDIN_FILENO) == 1)
    throw SetupError("deconceal needs a SUCI, or a pipe to read; with - it reads what you type");
  CommandKeys keys(options.keys);
  DeconcealRun run(options, keys);
  if (options.sucis.empty()) run.run_standard_input(false);
  for (std::size_t i = 0; i < options.sucis.size(); ++i) {
    if (options.sucis[i] == "-") {
      run.run_standard_input(true);
    } else {
      run.run_argument(i + 1, options.sucis[i]);
    }
  }
  return run.any_refused() ? exit_refused : exit_done;
}

}  // namespace sidf::cli
