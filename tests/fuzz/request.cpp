// The router and the gateway's rewriting, given `method \n path \n content type \n body`.
#include <nlohmann/json.hpp>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "fuzz/fuzz.hpp"
#include "server/gateway/rewriting.hpp"
#include "server/sbi/request_body.hpp"
#include "server/sbi/router.hpp"

namespace sidf::fuzz {
namespace {

using namespace server;

using nlohmann::json;

KeySet make_keys() {
  std::vector<Key> keys;
  const Bytes published = from_hex("c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d");
  for (const Profile& profile : all_profiles()) {
    const Bytes raw = profile.scheme == Scheme::profile_a ? published : Bytes(profile.kem().private_size(), 1);
    keys.emplace_back(KeyName{profile.default_scheme_id, profile.scheme}, std::nullopt,
                      profile.kem().import_private_key(raw, fastest_backend()), "");
  }
  return {std::move(keys), {}};
}

void route(server::Call& call, std::string body) {
  static const KeySet keys = make_keys();
  static const server::Router router({.why_not_ready = [] { return std::optional<report::Problem>(); }});
  Caller caller;
  if (router.admit(call, nullptr, caller) && router.start(call, body, keys)) {
    std::vector<Deconcealment*> pending;
    for (Deconcealment& item : call.items) {
      if (item.pending()) pending.push_back(&item);
    }
    open_pending(pending);
    server::Router::finish(call);
  }
  require(call.response.status >= 200 && call.response.status <= 501, "no input causes a server error");
  require(json::accept(call.response.body), "the answer is JSON");
}

void compare_with_the_library(const std::string& body) {
  std::string copy = body;
  std::vector<std::string_view> sucis;
  if (!server::read_suci_body(copy, sucis))
    require(json::parse(body).at("suci").get<std::string>() == sucis.at(0), "the short path reads as the parser does");
  Message answer{.body = body};
  if (!complete_result(answer, "a\"b", "17")) return;
  json expected = json::parse(body);
  if (const json& supi = expected["supi"]; !supi.is_string() || supi.get<std::string>().empty())
    expected["supi"] = "a\"b";
  if (expected.value("akmaInd", json()) == true) expected["routingId"] = "17";
  require(json::parse(answer.body) == expected, "nothing else changes");
}

}  // namespace

void try_input(ByteView input) {
  std::string_view text = as_text(input);
  static server::Call call;  // reused, as the server's are
  call.head.clear();
  for (const char* name : {":method", ":path", "content-type"}) call.head.take(name, consume_until(text, '\n'));
  route(call, std::string(text));
  compare_with_the_library(std::string(text));
  if (const auto found = find_suci_in_path(call.head.path)) {
    const std::string path = UeauPath{}.with_identity(found->suci);
    require(path.find_first_of("/?#", UeauPath{}.with_identity("").size()) == std::string::npos,
            "an identity stays one segment");
    const Message answer{{{"location", text}, {"www-authenticate", text}}, std::string(text)};
    require(json::accept(reworded_refusal(307, answer, *found).body), "a refusal is JSON");
  }
}

}  // namespace sidf::fuzz
