#include <unistd.h>

#include "api/problem.hpp"
#include "app/commands.hpp"
#include "app/line_reader.hpp"
#include "app/ordered_parallel.hpp"
#include "app/progress_line.hpp"
#include "app/terminal.hpp"
#include "base/json_text.hpp"
#include "core/diagnosis.hpp"
#include "core/self_test.hpp"

namespace sidf::app {
namespace {

struct SuciChunk {
  std::vector<NumberedLine> lines;
  std::vector<std::string_view> texts;
  std::vector<Deconcealment> items;
  std::string results;
  std::string notices;
  std::uint64_t refused = 0;
};

class DeconcealRun {
 public:
  DeconcealRun(const DeconcealOptions& options, const KeySet& keys) : options_(options), keys_(keys) {}

  bool any_refused() const { return refused_ != 0; }

  void run_argument(std::size_t number, const std::string& suci) {
    SuciChunk chunk{.lines = {{number, suci}}};
    process(chunk, "argument");
    emit(chunk);
  }

  void run_standard_input() {
    constexpr std::size_t lines_per_chunk = 512;
    LineReader reader(STDIN_FILENO);
    ProgressLine progress;
    const bool results_on_terminal = isatty(STDOUT_FILENO) == 1;
    run_in_order<SuciChunk>([&](SuciChunk& chunk) { return reader.read(lines_per_chunk, chunk.lines); },
                            [&](SuciChunk& chunk) { process(chunk, "line"); },
                            [&](const SuciChunk& chunk) {
                              if (results_on_terminal || !chunk.notices.empty()) progress.erase();
                              emit(chunk);
                              progress.update(done_, refused_);
                            });
    progress.finish(done_, refused_);
  }

 private:
  void process(SuciChunk& chunk, std::string_view unit) const {
    chunk.texts.clear();
    for (const NumberedLine& line : chunk.lines) chunk.texts.push_back(line.text);
    chunk.items.resize(chunk.lines.size());
    deconceal_all(keys_, chunk.texts, chunk.items);
    chunk.results.clear();
    chunk.notices.clear();
    chunk.refused = 0;
    for (std::size_t i = 0; i < chunk.items.size(); ++i) {
      const Deconcealment& item = chunk.items[i];
      const std::uint64_t number = chunk.lines[i].number;
      if (item.fault) {
        ++chunk.refused;
        chunk.notices += notice_line(
            concat(unit, " ", number, ": ", api::problem_for(*item.fault).cause, ": ", describe_fault(item)));
      }
      if (options_.json) {
        append_json(chunk.results, item, unit, number);
      } else if (options_.explain) {
        chunk.results += concat(unit, " ", number, "\n", explanation(item), "\n");
      } else if (!item.fault) {
        chunk.results.append(item.supi).append("\n");
      }
    }
  }

  void append_json(std::string& out, const Deconcealment& item, std::string_view unit, std::uint64_t number) const {
    if (item.fault) {
      out += R"({"error":)";
      api::append_problem(out, api::problem_for(*item.fault));
      out += concat(",\"", unit, "\":", number);
    } else {
      out += R"({"supi":)";
      append_json_string(out, item.supi);
    }
    if (options_.explain) {
      if (item.parsed) out += R"(,"fields":)" + api::inspection_json(item.suci, &keys_);
      out += R"(,"explanation":)";
      append_json_string(out, diagnose(keys_, item));
    }
    out += "}\n";
  }

  std::string explanation(const Deconcealment& item) const {
    std::vector<api::Field> fields;
    if (item.parsed) fields = api::describe_fields(item.suci, &keys_);
    if (item.key != nullptr) fields.push_back({{}, "key", printable(item.key->origin)});
    fields.push_back({{}, "result", diagnose(keys_, item)});
    if (!item.fault) fields.push_back({{}, "SUPI", item.supi});
    return field_table(fields);
  }

  void emit(const SuciChunk& chunk) {
    print_result(chunk.results);
    print_raw_notice(chunk.notices);
    done_ += chunk.lines.size();
    refused_ += chunk.refused;
  }

  const DeconcealOptions& options_;
  const KeySet& keys_;
  std::uint64_t done_ = 0;
  std::uint64_t refused_ = 0;
};

}  // namespace

int deconceal(const DeconcealOptions& options) {
  const Config config = load_config_for_command(options.config_file);
  run_self_test(config.backend);
  DeconcealRun run(options, *config.keys);
  for (std::size_t i = 0; i < options.sucis.size(); ++i) {
    if (options.sucis[i] == "-") {
      run.run_standard_input();
    } else {
      run.run_argument(i + 1, options.sucis[i]);
    }
  }
  return run.any_refused() ? exit_refused : exit_done;
}

}  // namespace sidf::app
