// cpp-httplib parses requests and writes responses. It bounds neither the number of headers, a line's length,
// a chunked body nor a request's time, so it gets its input through a stream that does.
#include "server/http/http1_connection.hpp"

#include <httplib.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <limits>

#include "base/text.hpp"
#include "server/http/message.hpp"
#include "server/net/channel.hpp"

namespace sidf::server {
namespace {

constexpr std::size_t most_header_lines = 100;
/// How many octets may be read without a piece of the body coming out. That covers cpp-httplib's buffer and the lines
/// around a chunk.
constexpr std::size_t most_between_pieces = std::size_t{20} * 1024;

class BoundedStream final : public httplib::Stream {
 public:
  BoundedStream(int socket, Http1Activity& activity) : socket_(socket), activity_(activity) {}

  void set_timeout(Duration timeout) {
    activity_.waiting_since = Clock::now();
    deadline_ = Clock::now() + timeout;
  }
  bool timed_out() const { return Clock::now() >= deadline_; }
  /// Lets cpp-httplib read this many more octets. After that, its reads fail.
  void allow(std::size_t octets) { allowance_ = octets; }
  bool await_input() { return position_ < input_.size() || fill(); }

  /// Reads a request's head within the limits, and allows cpp-httplib to read that much and no more.
  std::optional<Refusal> buffer_head() {
    input_.erase(0, std::exchange(position_, 0));
    if (report_if_tls_hello(socket_, input_)) return Refusal::malformed_http1;
    std::size_t line_start = 0;
    for (std::size_t lines = 0; lines <= most_header_lines; ++lines) {
      std::size_t line_end = 0;
      while ((line_end = input_.find('\n', line_start)) == std::string::npos && input_.size() <= max_header_list_size) {
        if (!fill()) return timed_out() ? Refusal::timed_out : Refusal::malformed_http1;
      }
      if (line_end > max_header_list_size) break;
      std::string_view line = std::string_view(input_).substr(line_start, line_end - line_start);
      if (!line.ends_with('\r')) return Refusal::malformed_http1;
      if (line.size() == 1 && line_start != 0) {
        allow(line_end + 1);
        return std::nullopt;
      }
      // The Range header is dropped, as are empty lines before the request. cpp-httplib would parse it with a recursive
      // regular expression, and many ranges could multiply the response.
      if (line.size() == 1 || consume_prefix(line, "range:")) {
        input_.erase(line_start, line_end + 1 - line_start);
      } else {
        line_start = line_end + 1;
      }
    }
    return Refusal::headers_too_large;
  }

  /// Closing with unread input would reset the connection, and could destroy the answer on its way.
  void linger() {
    ::shutdown(socket_, SHUT_WR);
    set_timeout(std::chrono::seconds(1));
    while (fill()) input_.clear();
  }

  ssize_t read(char* out, std::size_t size) override {
    if (position_ == input_.size()) input_.erase(0, std::exchange(position_, 0));
    if (allowance_ == 0 || !await_input()) return -1;
    const std::size_t count = input_.copy(out, std::min(size, allowance_), position_);
    position_ += count;
    allowance_ -= count;
    return static_cast<ssize_t>(count);
  }

  ssize_t write(const char* data, std::size_t size) override {
    for (std::size_t sent = 0; sent < size;) {
      const ssize_t count = ::send(socket_, data + sent, size - sent, MSG_NOSIGNAL);
      if (count < 0 && (errno != EAGAIN || !wait_for(POLLOUT))) return -1;
      sent += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }
    return static_cast<ssize_t>(size);
  }

  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  /// cpp-httplib only compares this with FD_SETSIZE, a limit of its select() that poll() does not have.
  socket_t socket() const override { return 0; }

 private:
  bool wait_for(short event) const {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline_ - Clock::now()).count();
    pollfd waiting{socket_, event, 0};
    return left > 0 && ::poll(&waiting, 1, static_cast<int>(left)) != 0;
  }

  bool fill() {
    std::array<char, 4096> block{};
    while (wait_for(POLLIN)) {
      const ssize_t count = ::recv(socket_, block.data(), block.size(), 0);
      if (count > 0) input_.append(block.data(), static_cast<std::size_t>(count));
      if (count >= 0 || errno != EAGAIN) return count > 0;
    }
    return false;
  }

  int socket_;
  Http1Activity& activity_;
  Clock::time_point deadline_;
  std::string input_;
  std::size_t position_ = 0;
  std::size_t allowance_ = 0;
};

class Http1Session final : httplib::Server {
 public:
  Http1Session(int socket, const Http1Handler& handler, const ServerSettings& settings, Http1Activity& activity)
      : handler_(handler),
        peer_(SocketAddress::peer_of(socket)),
        settings_(settings),
        activity_(activity),
        account_(&settings.budget),
        stream_(socket, activity) {
    using httplib::Request;
    using httplib::Response;
    set_pre_routing_handler([this](const Request& request, Response& response) {
      if (admitted_ && body_unread_ && request.method == "POST") return HandlerResponse::Unhandled;
      answer({}, response);
      return HandlerResponse::Handled;
    });
    Post(".*", [this](const Request& /*request*/, Response& response, const httplib::ContentReader& reader) {
      answer(read_body(reader), response);
    });
    set_error_handler(HandlerWithResponse([this](const Request& /*request*/, Response& response) {
      if (answered_) return HandlerResponse::Unhandled;
      refuse(Refusal::malformed_http1);
      body_unread_ = true;
      answer({}, response);
      return HandlerResponse::Handled;
    }));
    set_post_routing_handler([this](const Request& /*request*/, Response& response) {
      response.headers.erase("Keep-Alive");
      if (must_close() && !response.has_header("Connection")) response.set_header("Connection", "close");
    });
  }

  void run() {
    while (serve_request()) {
    }
    if (!activity_.between_requests) stream_.linger();
  }

 private:
  bool must_close() const { return body_unread_ || activity_.draining; }

  bool serve_request() {
    stream_.set_timeout(std::min(settings_.limits.idle_timeout, 6 * settings_.limits.request_timeout));
    activity_.between_requests = true;
    if (!stream_.await_input()) return false;
    activity_.between_requests = false;
    stream_.set_timeout(settings_.limits.request_timeout);
    if (const auto refusal = stream_.buffer_head()) {
      const std::string text = settings_.closing_http1_text(*refusal);
      stream_.write(text.data(), text.size());
      return false;
    }
    admitted_.reset();
    answered_ = body_unread_ = false;
    bool client_closes = false;
    const bool written = process(*this, client_closes);
    exchange_.reset();
    response_ = {};
    account_.release(std::exchange(charged_, 0));
    return written && !client_closes && !must_close();
  }

  /// A template, since the packaged versions of cpp-httplib differ in this signature.
  template <typename Self>
  static bool process(Self& self, bool& client_closes) {
    const std::function<void(httplib::Request&)> on_head = [&self](httplib::Request& request) {
      self.judge_head(request);
    };
    if constexpr (requires { self.process_request(self.stream_, false, client_closes, on_head); }) {
      return self.process_request(self.stream_, false, client_closes, on_head);
    } else {
      return self.process_request(self.stream_, "", 0, "", 0, false, client_closes, on_head);
    }
  }

  void judge_head(httplib::Request& request) {
    exchange_ = handler_(peer_);
    for (const auto& [written_name, value] : request.headers) {
      std::string name = written_name;
      std::transform(name.begin(), name.end(), name.begin(), to_lower);
      exchange_->on_header(name, value);
    }
    exchange_->on_header(":method", request.method);
    exchange_->on_header(":path", request.target);
    const bool chunked = request.has_header("Transfer-Encoding");
    const std::size_t lengths = request.get_header_value_count("Content-Length");
    const auto size = parse_decimal(lengths != 0 ? request.get_header_value("Content-Length") : "0",
                                    std::numeric_limits<std::uint64_t>::max());
    body_unread_ = chunked || size != 0 || lengths > 1;
    admitted_ = exchange_->on_head(response_);
    if (!size || lengths > (chunked ? 0 : 1) ||
        (chunked && !equals_ignoring_case(request.get_header_value("Transfer-Encoding"), "chunked"))) {
      refuse(Refusal::malformed_http1);
    } else if (admitted_ && *size > admitted_->body_limit) {
      refuse(Refusal::body_too_large);
    } else if (admitted_) {
      reserve(admitted_->answer_room);
    }
    request.headers.erase("Accept-Encoding");
    // cpp-httplib sends 100 Continue if it finds this header, but knows its value in lower case only.
    const bool expects_continue = equals_ignoring_case(request.get_header_value("Expect"), "100-continue");
    request.headers.erase("Expect");
    if (admitted_ && expects_continue) request.set_header("Expect", "100-continue");
  }

  std::string read_body(const httplib::ContentReader& reader) {
    std::string body;
    stream_.allow(most_between_pieces);
    body_unread_ = !reader([&](const char* data, std::size_t size) {
      stream_.allow(most_between_pieces);
      if (body.size() + size > admitted_->body_limit) {
        refuse(Refusal::body_too_large);
      } else if (reserve(3 * size)) {  // the body, its SUCIs, and those parsed
        body.append(data, size);
      }
      return admitted_.has_value();
    });
    if (body_unread_ && admitted_) refuse(stream_.timed_out() ? Refusal::timed_out : Refusal::malformed_http1);
    return body;
  }

  /// Counts memory until the request ends, or else refuses it.
  bool reserve(std::size_t size) {
    const bool has_room = account_.try_charge(size);
    charged_ += has_room ? size : 0;
    if (!has_room) refuse(Refusal::overloaded);
    return has_room;
  }

  void refuse(Refusal refusal) {
    admitted_.reset();
    settings_.word_refusal(refusal, response_);
  }

  void answer(std::string body, httplib::Response& response) {
    activity_.waiting_since = Clock::time_point::max();
    if (admitted_) exchange_->on_request(std::move(body), response_);
    answered_ = true;
    settings_.sign(response_);
    response.status = response_.status;
    response.set_content(response_.body, std::string(response_.content_type));
    for (const HeaderView& header : response_.headers)
      response.set_header(std::string(header.name), std::string(header.value));
    stream_.set_timeout(settings_.limits.request_timeout);
  }

  const Http1Handler& handler_;
  SocketAddress peer_;
  const ServerSettings& settings_;
  Http1Activity& activity_;
  MemoryAccount account_;
  BoundedStream stream_;
  std::unique_ptr<Http1Exchange> exchange_;
  Response response_;
  std::size_t charged_ = 0;
  std::optional<Http1Exchange::Admission> admitted_;
  bool answered_ = false;
  bool body_unread_ = false;
};

}  // namespace

void serve_http1(int socket, const Http1Handler& handler, const ServerSettings& settings, Http1Activity& activity) {
  Http1Session(socket, handler, settings, activity).run();
}

}  // namespace sidf::server
