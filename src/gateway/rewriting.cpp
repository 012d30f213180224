#include "gateway/rewriting.hpp"

#include "api/request_body.hpp"
#include "base/json_text.hpp"
#include "base/text.hpp"
#include "gateway/supi_masking.hpp"
#include "http/percent_coding.hpp"
#include "identity/forms.hpp"

namespace sidf {
namespace {

constexpr std::string_view ueau_root = "/nudm-ueau/v1/";

/// The standard lets any text be a SUPI, so text without a SUCI's prefix counts only if it reads as one.
bool is_meant_as_suci(std::string_view text) {
  std::string_view trimmed = trim(text);
  if (starts_like_nai(trimmed) || unwrap_free5gc_nai(trimmed) || consume_prefix(trimmed, "suci-")) return true;
  Suci suci;
  const MaybeFault fault = read_suci(text, {}, suci);
  return !fault || fault == mnc_awaits_msin;
}

void set_content_length(Message& message) {
  if (std::string* length = message.find("content-length")) *length = std::to_string(message.body.size());
}

bool is_compressed(Message& message) {
  const std::string* coding = message.find("content-encoding");
  return coding != nullptr && !equals_ignoring_case(*coding, "identity");
}

void mask_answer(Message& answer, const SupiMask& mask) {
  if (is_compressed(answer)) {
    // Against our Accept-Encoding. It cannot be searched, so it goes.
    answer.body.clear();
    std::erase_if(answer.headers, [](const Header& header) { return header.name.starts_with("content-"); });
  }
  for (auto* headers : {&answer.headers, &answer.trailers}) {
    for (Header& header : *headers) mask.apply(header.value);
  }
  if (mask.apply(answer.body)) set_content_length(answer);
}

}  // namespace

std::optional<UeauPath> find_suci_in_path(std::string_view path) {
  const std::size_t root = path.substr(0, path.find('?')).find(ueau_root);
  if (root == std::string_view::npos) return std::nullopt;
  const std::string_view start = path.substr(0, root + ueau_root.size());
  path.remove_prefix(start.size());
  const std::string_view segment = path.substr(0, path.find_first_of("/?"));
  std::string identity = percent_decoded(segment);
  if (!is_meant_as_suci(identity)) return std::nullopt;
  return UeauPath{std::string(start), std::move(identity), std::string(path.substr(segment.size()))};
}

std::string path_with_supi(const UeauPath& path, std::string_view supi) {
  return concat(path.start, percent_encoded(supi), path.rest);
}

void rewrite_request(Message& request, const UeauPath& path, std::string_view supi) {
  for (Header& header : request.headers) {
    if (header.name == ":path") header.value = path_with_supi(path, supi);
    if (header.name == "accept-encoding") header.value = "identity";
  }
}

void rewrite_answer(int status, Message& answer, const UeauPath& path, std::string_view supi) {
  // Encoded so, the SUCI is plain text in a URL, in JSON and in HTML alike.
  if (status >= 300) return mask_answer(answer, SupiMask(supi, percent_encoded(path.suci, "@")));
  if (status == 200 && !is_compressed(answer) && add_supi_member(answer.body, supi)) set_content_length(answer);
}

bool add_supi_member(std::string& body, std::string_view supi) {
  if (!api::is_object_without(body, "supi")) return false;
  const std::size_t closing_brace = body.rfind('}');
  std::string member =
      trim(std::string_view(body).substr(0, closing_brace)).ends_with('{') ? R"("supi":)" : R"(,"supi":)";
  append_json_string(member, supi);
  body.insert(closing_brace, member);
  return true;
}

}  // namespace sidf
