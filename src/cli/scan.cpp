#include <unistd.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/json_text.hpp"
#include "cli/command_keys.hpp"
#include "cli/ordered_parallel.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"
#include "finder/capture/capture_reader.hpp"
#include "finder/log_scanner.hpp"
#include "report/problem.hpp"

namespace sidf::cli {
namespace {

struct ScanChunk {
  /// Of a log, and only to be annotated.
  std::string text;
  std::vector<finder::Finding> findings;
  /// The findings that are not taken for SUCIs.
  std::vector<finder::Finding> passed_over;
  std::vector<Deconcealment> items;
  std::optional<unsigned> percent_read;
  std::string results;
  std::string notices;
  std::uint64_t refused = 0;
};

class ScanRun {
 public:
  ScanRun(const ScanOptions& options, CommandKeys& keys) : options_(options), keys_(keys) {}

  std::uint64_t found() const { return found_; }
  bool saw_guti() const { return saw_guti_; }
  bool any_refused() const { return refused_ != 0; }

  /// False if the file could not be read to its end.
  bool scan_file(const std::string& file) {
    name_ = printable(file);
    told_.clear();
    ProgressLine progress(file == "-" && isatty(STDIN_FILENO) == 1);
    std::string trouble;
    bool readable = true;
    try {
      finder::Input input(file);
      in_capture_ = input.is_capture();
      trouble = in_capture_ ? scan_capture(input, progress) : scan_log(input, progress);
    } catch (const finder::InputError& error) {
      trouble = error.what();
      readable = false;
    }
    progress.erase();
    if (!trouble.empty()) print_notice(concat(readable ? "warning: " : "", file, ": ", trouble));
    return readable;
  }

 private:
  // Both give a warning, or nothing.
  std::string scan_log(finder::Input& input, ProgressLine& progress) {
    finder::LogScanner scanner(keys_.set().served());
    bool ended = false;
    run(input, progress, [&](ScanChunk& chunk) {
      if (ended) return false;
      const bool paused = scanner.awaits_next_line() && input.pauses();
      const ByteView block = paused ? ByteView() : input.read();
      ended = !paused && block.empty();
      const std::string_view text = paused ? scanner.settle(chunk.findings) : scanner.feed(block, chunk.findings);
      if (options_.annotate) chunk.text = text;
      return true;
    });
    return input.finish();
  }

  std::string scan_capture(finder::Input& input, ProgressLine& progress) {
    if (options_.annotate) throw finder::InputError("is a capture, and --annotate is for text; leave it out");
    finder::CaptureReader reader(input, keys_.set().served());
    run(input, progress, [&](ScanChunk& chunk) { return reader.read(chunk.findings); });
    const std::string cut_short = reader.finish();
    const std::string warning = input.finish();
    return cut_short.empty() ? warning : cut_short;
  }

  template <typename Read>
  void run(const finder::Input& input, ProgressLine& progress, const Read& read) {
    // On a terminal, text that is copied through is progress enough, and may stop in the middle of a line.
    const bool shows_progress = !options_.annotate || isatty(STDOUT_FILENO) == 0;
    const auto fetch = [&](ScanChunk& chunk) {
      chunk.findings.clear();
      chunk.percent_read = input.percent_read();
      return read(chunk);
    };
    const auto emit = [&](const ScanChunk& chunk) {
      if (!chunk.results.empty() || !chunk.notices.empty()) progress.erase();
      if (!chunk.results.empty()) print_result(chunk.results);
      print_raw_notice(chunk.notices);
      const auto tell = [&](const std::string& news) {
        if (news.empty()) return;
        progress.erase();
        print_notice(news);
      };
      for (const Deconcealment& item : chunk.items)
        tell(item.fault ? keys_.news_of_refusal(item) : keys_.news_of_opener(item));
      for (const finder::Finding& finding : chunk.passed_over) tell(news_of_passing(finding));
      found_ += chunk.findings.size();
      refused_ += chunk.refused;
      if (shows_progress)
        progress.update(found_, refused_, chunk.percent_read ? concat(*chunk.percent_read, "% read, ") : "");
    };
    run_in_order<ScanChunk>(
        fetch, [&](ScanChunk& chunk) { process(chunk); }, emit);
  }

  /// Once for each kind in a file.
  std::string news_of_passing(const finder::Finding& finding) {
    const finder::Sighting& sighting = finding.sighting;
    saw_guti_ = saw_guti_ || sighting.standing == finder::Standing::guti;
    const std::string_view reason = sighting.standing == finder::Standing::unread
                                        ? sighting.doubt.value().reason
                                        : "a number can read as a SUCI by chance; if it is one, give it to deconceal";
    if (sighting.standing > finder::Standing::unread || !told_.insert(reason).second) return {};
    return concat("warning: ", place(finding), ": passed over ", sighting.holder, ": ", reason);
  }

  void open_all(ScanChunk& chunk) const {
    const auto is_passed_over = [](const finder::Finding& finding) {
      return finding.sighting.standing != finder::Standing::suci;
    };
    chunk.passed_over.clear();
    std::copy_if(chunk.findings.begin(), chunk.findings.end(), std::back_inserter(chunk.passed_over), is_passed_over);
    std::erase_if(chunk.findings, is_passed_over);
    chunk.items.resize(chunk.findings.size());
    for (std::size_t i = 0; i < chunk.items.size(); ++i) {
      const finder::Sighting& sighting = chunk.findings[i].sighting;
      Deconcealment& item = chunk.items[i];
      resolve(keys_.set(), sighting.suci, item);
      if (sighting.doubt && item.parsed) item.fault = sighting.doubt;
    }
    keys_.open(chunk.items);
  }

  void process(ScanChunk& chunk) const {
    open_all(chunk);
    chunk.results.clear();
    chunk.notices.clear();
    chunk.refused = 0;
    std::size_t copied = 0;
    for (std::size_t i = 0; i < chunk.items.size(); ++i) {
      const finder::Finding& finding = chunk.findings[i];
      const Deconcealment& item = chunk.items[i];
      if (item.fault) ++chunk.refused;
      if (options_.json) {
        append_json(chunk.results, finding, item);
      } else if (!options_.annotate) {
        chunk.results += concat(place(finding), "\t", printable(finding.sighting.suci), "\t",
                                item.fault ? keys_.refusal_text(item) : item.supi, "\n");
      } else if (item.fault) {
        chunk.notices += notice_line(concat(place(finding), ": ", keys_.refusal_text(item)));
      } else {
        const std::size_t end = std::max(copied, finding.sighting.end);
        chunk.results.append(chunk.text, copied, end - copied).append(" (").append(item.supi) += ')';
        copied = end;
      }
    }
    chunk.results.append(chunk.text, copied);
  }

  std::string place(const finder::Finding& finding) const {
    return concat(name_, in_capture_ ? ":frame " : ":", finding.number);
  }

  void append_json(std::string& out, const finder::Finding& finding, const Deconcealment& item) const {
    out += R"({"file":)";
    append_json_string(out, name_);
    out += concat(in_capture_ ? R"(,"frame":)" : R"(,"line":)", finding.number, R"(,"suci":)");
    append_json_string(out, finding.sighting.suci);
    if (item.fault) {
      out += R"(,"error":)";
      report::append_problem(out, report::problem_for(*item.fault));
    } else {
      out += R"(,"supi":)";
      append_json_string(out, item.supi);
    }
    out += keys_.json_members(item, false) + "}\n";
  }

  const ScanOptions& options_;
  CommandKeys& keys_;
  std::string name_;
  bool in_capture_ = false;
  std::set<std::string_view> told_;
  bool saw_guti_ = false;
  std::uint64_t found_ = 0;
  std::uint64_t refused_ = 0;
};

}  // namespace

int scan(const ScanOptions& options) {
  if (options.files.empty() && isatty(STDIN_FILENO) == 1) throw SetupError("scan needs a FILE, or a pipe to read");
  CommandKeys keys(options.keys);
  ScanRun run(options, keys);
  bool all_read = true;
  for (const std::string& file : options.files.empty() ? std::vector<std::string>{"-"} : options.files) {
    all_read = run.scan_file(file) && all_read;
  }
  if (!all_read) return exit_usage;
  if (run.found() == 0) {
    print_notice(
        concat("no SUCI was found",
               run.saw_guti() ? "; a UE sent its 5G-GUTI, and sends a SUCI only if the core does not know that" : ""));
  }
  return run.found() == 0 || run.any_refused() ? exit_refused : exit_done;
}

}  // namespace sidf::cli
