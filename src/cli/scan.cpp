#include <unistd.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <set>

#include "base/errors.hpp"
#include "cli/command_keys.hpp"
#include "cli/ordered_parallel.hpp"
#include "cli/progress_line.hpp"
#include "cli/scan_rows.hpp"
#include "cli/scan_summary.hpp"
#include "cli/terminal.hpp"
#include "finder/capture/capture_reader.hpp"
#include "finder/input/walk.hpp"
#include "finder/log_scanner.hpp"

namespace sidf::cli {
namespace {

/// One stretch of a file on its way through run_in_order: it is searched, its SUCIs are opened, and they are printed.
struct ScanChunk {
  /// The stretch of a log, which is kept only for --annotate.
  std::string text;
  std::vector<finder::Finding> findings;
  std::optional<unsigned> percent_read;

  /// The findings that are not taken for SUCIs. `items` has an entry for each that remains.
  std::vector<finder::Finding> passed_over;
  std::vector<Deconcealment> items;

  std::string results;
  std::string notices;
};

/// Refuses a SUCI that runs up to the place where its file was cut off. If the cut fell in "suci-0-001-01-0-0-0-01234",
/// what is left would name another subscriber.
void doubt_suci_at_cut(std::vector<finder::Finding>& findings, std::size_t cut) {
  if (!findings.empty() && findings.back().sighting.end >= cut)
    findings.back().sighting.doubt = invalid("the file is cut short here, so the SUCI may not be whole");
}

class ScanRun : public finder::InputVisitor {
 public:
  ScanRun(const ScanOptions& options, CommandKeys& keys, bool input_is_typed)
      : options_(options), keys_(keys), summary_(keys.set(), !keys.set().keys().empty()), progress_(input_is_typed) {}

  void read(const std::string& name, finder::Input& input) override {
    file_ = {printable(name), input.kind() == finder::FileKind::capture};
    told_.clear();
    if (file_.is_capture) return scan_capture(input);
    scan_log(input);
  }

  void on_warning(const std::string& name, std::string_view reason) override {
    tell(concat("warning: ", name, ": ", reason));
  }

  void on_error(const std::string& name, std::string_view reason) override {
    all_read_ = false;
    tell(concat(name, ": ", reason));
  }

  /// Prints what comes after the last file, and gives the exit code.
  int finish() {
    progress_.erase();
    if (options_.summary) print_result(options_.json ? summary_.json() : summary_.text());
    if (!all_read_) return exit_usage;
    if (found_ > 0) return refused_ == 0 || options_.summary ? exit_done : exit_refused;
    tell(concat("no SUCI was found",
                saw_guti_ ? "; a UE sent its 5G-GUTI, and sends a SUCI only if the core does not know that" : ""));
    return exit_refused;
  }

 private:
  void scan_log(finder::Input& input) {
    finder::LogScanner scanner(keys_.set().served());
    bool ended = false;
    run(input, [&](ScanChunk& chunk) {
      if (ended) return false;
      const bool paused = scanner.awaits_next_line() && input.pauses();
      const ByteView block = paused ? ByteView() : input.read();
      ended = !paused && block.empty();
      const std::string_view text = paused ? scanner.settle(chunk.findings) : scanner.feed(block, chunk.findings);
      if (ended && input.is_cut_short()) doubt_suci_at_cut(chunk.findings, text.size());
      if (options_.annotate) chunk.text = text;
      return true;
    });
  }

  void scan_capture(finder::Input& input) {
    if (options_.annotate) throw finder::InputError("is a capture, and --annotate is for text; leave it out");
    finder::CaptureReader reader(input, keys_.set().served());
    run(input, [&](ScanChunk& chunk) { return reader.read(chunk.findings); });
    reader.finish();
  }

  /// `search(chunk)` gives a chunk the next findings of the input, or returns false at its end.
  template <typename Search>
  void run(const finder::Input& input, const Search& search) {
    run_in_order<ScanChunk>(
        [&](ScanChunk& chunk) {
          chunk.findings.clear();
          chunk.percent_read = input.percent_read();
          return search(chunk);
        },
        [&](ScanChunk& chunk) {
          open_all(chunk);
          format(chunk);
        },
        [&](const ScanChunk& chunk) { emit(chunk); });
  }

  void open_all(ScanChunk& chunk) const {
    const auto is_passed_over = [](const finder::Finding& finding) {
      return finding.sighting.kind != finder::Sighting::Kind::suci;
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

  void format(ScanChunk& chunk) const {
    if (options_.summary) return;
    const OpenedSucis sucis = {file_, keys_, chunk.findings, chunk.items};
    chunk.notices.clear();
    if (options_.annotate) {
      chunk.results = annotated_text(sucis, chunk.text, chunk.notices);
    } else {
      chunk.results = options_.json ? scan_json_rows(sucis) : scan_rows(sucis);
    }
  }

  void emit(const ScanChunk& chunk) {
    if (!chunk.results.empty() || !chunk.notices.empty()) progress_.erase();
    if (!chunk.results.empty()) print_result(chunk.results);
    print_raw_notice(chunk.notices);
    for (std::size_t i = 0; i < chunk.items.size(); ++i) {
      const Deconcealment& item = chunk.items[i];
      const std::string_view warning = chunk.findings[i].sighting.warning;
      if (!item.fault && !warning.empty() && told_.insert(warning).second)
        on_warning(file_.place(chunk.findings[i]), warning);
      ++found_;
      if (item.fault) ++refused_;
      if (options_.summary) summary_.count(item);
      tell(item.fault ? keys_.news_of_refusal(item) : keys_.news_of_opener(item));
    }
    for (const finder::Finding& finding : chunk.passed_over) tell(news_of_passing(finding));
    // A progress line would be drawn over annotated text that has stopped in the middle of a line.
    if (options_.annotate && isatty(STDOUT_FILENO) == 1) return;
    progress_.update(found_, refused_, chunk.percent_read ? concat(*chunk.percent_read, "% read, ") : "");
  }

  /// The warning for something that may hold a SUCI and was passed over. It is empty if this file has had that warning,
  /// or if the finding is known to be no SUCI, as a 5G-GUTI is.
  std::string news_of_passing(const finder::Finding& finding) {
    const finder::Sighting& sighting = finding.sighting;
    saw_guti_ = saw_guti_ || sighting.kind == finder::Sighting::Kind::guti;
    const std::string_view reason = sighting.kind == finder::Sighting::Kind::unread
                                        ? sighting.doubt.value().reason
                                        : "a number can read as a SUCI by chance; if it is one, give it to deconceal";
    if (sighting.kind > finder::Sighting::Kind::unread || !told_.insert(reason).second) return {};
    return concat("warning: ", file_.place(finding), ": passed over ", sighting.holder, ": ", reason);
  }

  /// Prints `news` to standard error, unless it is empty.
  void tell(const std::string& news) {
    if (news.empty()) return;
    progress_.erase();
    print_notice(news);
  }

  const ScanOptions& options_;
  CommandKeys& keys_;
  ScanSummary summary_;
  ProgressLine progress_;
  ScannedFile file_;
  /// The warnings that this file has had, since each is given only once.
  std::set<std::string_view> told_;
  bool all_read_ = true;
  bool saw_guti_ = false;
  std::uint64_t found_ = 0;
  std::uint64_t refused_ = 0;
};

}  // namespace

int scan(const ScanOptions& options) {
  const bool has_terminal = isatty(STDIN_FILENO) == 1;
  if (options.files.empty() && has_terminal) throw SetupError("scan needs a FILE, or a pipe to read");
  const auto paths = options.files.empty() ? std::vector<std::string>{"-"} : options.files;
  CommandKeys keys(options.keys);
  ScanRun run(options, keys, has_terminal && std::find(paths.begin(), paths.end(), "-") != paths.end());
  for (const std::string& path : paths) finder::walk(path, run);
  return run.finish();
}

}  // namespace sidf::cli
