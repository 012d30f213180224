// Load for a server on loopback. Unlike h2load it sends distinct SUCIs, checks every answer, and can offer a fixed
// rate. Its arguments are name=value pairs, as in Settings; it prints one JSON object.
#include <poll.h>

#include <algorithm>
#include <deque>
#include <fstream>
#include <iostream>
#include <map>
#include <span>

#include "base/text.hpp"
#include "support/http2_client.hpp"

namespace sidf::test {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// nghttp2 never puts this header into HPACK's table, but Go's client does. To imitate Go, the token is given to nghttp2
// under another name, which is replaced on the wire the one time that it is sent in full. The stand-in has the same
// length, so both ends' tables stay alike, and its characters are so rare that HPACK sends it without Huffman coding.
constexpr std::string_view token_header = "authorization";
constexpr std::string_view token_header_stand_in = "^^^^^^^^^^^^^";
static_assert(token_header.size() == token_header_stand_in.size());

bool restore_token_header(std::string& output) {
  const std::size_t position = output.find(token_header_stand_in);
  if (position != std::string::npos) output.replace(position, token_header.size(), token_header);
  return position != std::string::npos;
}

struct Settings {
  explicit Settings(std::span<char*> arguments) {
    std::map<std::string, std::string> given = {{"connections", "4"}, {"streams", "64"},    {"seconds", "2"},
                                                {"rate", "0"},        {"requests", "1e12"}, {"status", "200"}};
    for (std::string_view argument : arguments) {
      const std::string name(consume_until(argument, '='));
      given[name] = argument;
    }
    port = static_cast<std::uint16_t>(std::stoul(given.at("port")));
    file = given.at("file");
    connections = std::stoul(given["connections"]);
    streams = std::stoul(given["streams"]);
    seconds = Seconds(std::stod(given["seconds"]));
    rate = std::stod(given["rate"]);
    requests = static_cast<std::size_t>(std::stod(given["requests"]));
    status = std::stoi(given["status"]);
    if (given.contains("ca")) tls = TlsFiles{given["ca"], given["cert"], given["key"]};
    indexes_token = given["index_token"] == "1";
    if (given.contains("token"))
      headers.emplace_back(indexes_token ? token_header_stand_in : token_header, "Bearer " + given["token"]);
    through_udm = given.contains("ueau");
  }

  std::uint16_t port;
  /// Lines of a SUCI, a space, and text that the answer must hold.
  std::string file;
  std::size_t connections;
  std::size_t streams;
  Seconds seconds{};
  /// Requests a second, whatever the answers do; 0 keeps every stream busy.
  double rate;
  std::size_t requests;
  /// The status that a right answer has, such as 403 if the SUCIs are forged.
  int status;
  std::optional<TlsFiles> tls;
  Fields headers;
  /// Whether the token goes into HPACK's table, so that only a connection's first request carries it in full.
  bool indexes_token;
  /// Asks for authentication data, as an AUSF does, and not for the SUPI.
  bool through_udm;
};

class LoadRun {
 public:
  explicit LoadRun(const Settings& settings) : settings_(settings) {
    std::ifstream lines(settings.file);
    for (std::string suci, expected; lines >> suci >> expected;) {
      const std::string path = concat("/nudm-ueau/v1/", suci, "/security-information/generate-auth-data");
      samples_.emplace_back(
          settings.through_udm ? request("POST", path, "{}") : deconceal_request(suci, settings.headers), expected);
    }
    if (samples_.empty()) throw std::runtime_error("no SUCIs in " + settings.file);
    while (clients_.size() < settings.connections) {
      Http2Client& client = clients_.emplace_back(settings.port, settings.tls);
      if (settings.indexes_token) client.edit_output = restore_token_header;
    }
  }

  void run() {
    std::vector<pollfd> waiting(clients_.size());
    start_ = now_ = Clock::now();
    while (now_ - start_ < settings_.seconds && good_ + congested_ + wrong_ < settings_.requests) {
      offer();
      for (std::size_t i = 0; i < clients_.size(); ++i) {
        clients_[i].send_pending();
        if (!clients_[i].open()) throw std::runtime_error("the server closed a connection");
        waiting[i] = {clients_[i].fd(), clients_[i].wanted_events(), 0};
      }
      // It spins only where its own waking would add to a latency, since a busy neighbour can slow the server's core.
      const bool times_answers =
          settings_.rate != 0 ? settings_.streams <= 1000 : settings_.streams == 1 && !settings_.through_udm;
      ::poll(waiting.data(), waiting.size(), times_answers ? 0 : 1);
      now_ = Clock::now();
      for (std::size_t i = 0; i < clients_.size(); ++i) {
        if (waiting[i].revents != 0) clients_[i].receive();
      }
    }
  }

  void report() {
    const double elapsed = Seconds(now_ - start_).count();
    std::sort(latencies_.begin(), latencies_.end());
    const auto percentile = [&](std::size_t percent) {
      return latencies_.empty() ? 0 : latencies_[latencies_.size() * percent / 100];
    };
    std::cout << R"({"good_per_second":)" << static_cast<double>(good_) / elapsed << R"(,"congested_per_second":)"
              << static_cast<double>(congested_) / elapsed << R"(,"wrong":)" << wrong_ << R"(,"median_us":)"
              << percentile(50) << R"(,"p99_us":)" << percentile(99) << "}\n";
  }

 private:
  void offer() {
    if (settings_.rate == 0) {
      for (Http2Client& client : clients_) {
        while (client.in_flight() < settings_.streams && offered_ < settings_.requests) submit(client, Clock::now());
      }
      return;
    }
    // Latency counts from when a request was due. One that finds no free stream is dropped, as its caller would.
    for (Clock::time_point due; (due = start_ + std::chrono::duration_cast<Clock::duration>(Seconds(
                                                    static_cast<double>(offered_) / settings_.rate))) <= now_;) {
      Http2Client& client = clients_[offered_ % clients_.size()];
      if (client.in_flight() < settings_.streams) {
        submit(client, due);
        // nghttp2 would put all queued headers ahead of any body, as independent callers do not.
        if (client.in_flight() % 64 == 0) client.send_pending();
      } else {
        ++offered_;
      }
    }
  }

  void submit(Http2Client& client, Clock::time_point due) {
    const auto& sample = samples_[offered_++ % samples_.size()];
    client.submit(sample.first, [this, &sample, due](const Http2Message& answer) {
      const bool good = answer.status() == settings_.status && answer.body.find(sample.second) != std::string::npos;
      ++(good ? good_ : answer.status() == 503 || (answer.status() == 0 && settings_.rate != 0) ? congested_ : wrong_);
      if (good) latencies_.push_back(std::chrono::duration<float, std::micro>(now_ - due).count());
    });
  }

  const Settings& settings_;
  std::vector<std::pair<Http2Message, std::string>> samples_;
  std::deque<Http2Client> clients_;
  Clock::time_point start_;
  Clock::time_point now_;
  std::size_t offered_ = 0;
  std::size_t good_ = 0;
  std::size_t congested_ = 0;
  std::size_t wrong_ = 0;
  std::deque<float> latencies_;
};

}  // namespace
}  // namespace sidf::test

int main(int argc, char** argv) try {
  const sidf::test::Settings settings({argv + 1, argv + argc});
  sidf::test::LoadRun load(settings);
  load.run();
  load.report();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
