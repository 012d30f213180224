#pragma once

#include <functional>

#include "support/http2_peer.hpp"

namespace sidf::test {

inline constexpr std::string_view deconceal_path = "/nudm-ueid/v1/deconceal";
inline constexpr std::string_view batch_path = "/sidf/v1/deconceal-batch";

/// With the JSON content type if there is a body, unless `extra` names another.
Http2Message request(std::string_view method, std::string_view path, std::string body = "", const Fields& extra = {});
Http2Message deconceal_request(std::string_view suci, const Fields& extra = {});

class Http2Client final : public Http2Peer {
 public:
  /// Gets an empty message if the stream ends without an answer.
  using Answered = std::function<void(const Http2Message&)>;

  explicit Http2Client(std::uint16_t port, const std::optional<TlsFiles>& tls = std::nullopt, bool ipv6 = false)
      : Http2Peer(connect_to(port, ipv6), false, tls) {}

  /// With `keep_open`, the request is never finished.
  std::int32_t submit(Http2Message message, Answered answered, bool keep_open = false);
  void cancel(std::int32_t id);
  std::size_t in_flight() const { return waiting_.size(); }

  /// Sends and receives until `done`, or until the connection closes. Throws if neither happens.
  void run_until(const std::function<bool()>& done);
  void finish() {
    run_until([this] { return waiting_.empty(); });
  }
  void step(std::chrono::milliseconds wait);

  Http2Message call(Http2Message message);
  Http2Message get(std::string_view path) { return call(request("GET", path)); }
  Http2Message deconceal(std::string_view suci, const Fields& extra = {}) {
    return call(deconceal_request(suci, extra));
  }

 private:
  void on_message(std::int32_t id, Http2Message message) override;
  void on_stream_closed(std::int32_t id) override { on_message(id, {}); }

  std::unordered_map<std::int32_t, Answered> waiting_;
};

}  // namespace sidf::test
