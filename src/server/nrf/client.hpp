#pragma once

#include <functional>
#include <optional>
#include <string>

#include "server/http/http2_client.hpp"

namespace sidf::server {

struct NrfRequest {
  std::string method;
  std::string path;
  std::string content_type;
  std::string body;
};

struct NrfAnswer {
  /// This is 0 if no usable answer came. `text` is then the reason, and otherwise the body.
  int status = 0;
  std::string text;
  /// How long the NRF asks to be left alone.
  Duration retry_after{};

  bool succeeded() const { return status >= 200 && status < 300; }
  std::string failure_text() const;
};

/// Calls the NRF, one request at a time. It follows redirections, and gets an access token once the NRF asks for one.
class NrfClient {
 public:
  using Answered = std::function<void(const NrfAnswer&)>;

  NrfClient(EventLoop& loop, const Origin& nrf, std::function<SharedTls()> tls, std::string instance_id,
            Duration ping_interval);

  const Origin& origin() const { return home_.origin(); }

  /// `answered` may make the next call.
  void call(const NrfRequest& request, const Answered& answered);

 private:
  void renew_token_and_send(const NrfRequest& request, const Answered& answered);
  void send(const Origin& server, const NrfRequest& request, int hops_left, const Answered& answered);
  void on_response(const Origin& server, NrfRequest request, int hops_left, const Answered& answered, int status,
                   Message response);
  Http2Client& client_for(const Origin& server);

  EventLoop& loop_;
  std::function<SharedTls()> tls_;
  std::string instance_id_;
  Duration ping_interval_;
  Http2Client home_;
  /// The client for the other server that the NRF last redirected to.
  std::optional<Http2Client> redirected_;
  /// Each answer is handled from this timer, since a redirection may replace the client whose callback brought it.
  Timer next_step_;
  std::string token_;
  Clock::time_point renew_token_at_;
};

}  // namespace sidf::server
