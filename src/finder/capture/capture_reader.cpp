#include "finder/capture/capture_reader.hpp"

#include "base/text.hpp"
#include "finder/capture/frame_fields.hpp"

namespace sidf::finder {
namespace {

std::unique_ptr<ChildFilter> start_tshark(Input& input) {
  try {
    // If sidf's Wireshark plug-in is installed, it would open each SUCI a second time.
    return input.hand_over(tshark_command(input.is_pipe(), input.link_type()), "SIDF_PLUGIN=off");
  } catch (const MissingProgram&) {
    throw MissingProgram("is a capture, and reading one takes tshark, which is not installed: apt install tshark");
  }
}

}  // namespace

CaptureReader::CaptureReader(Input& input, ServedNetworks served)
    : served_(served), tshark_(start_tshark(input)), buffer_(std::size_t{64} * 1024) {}

bool CaptureReader::read(std::vector<Finding>& findings) {
  if (ended_) return false;
  if (!is_readable_within(tshark_->output(), std::chrono::milliseconds(100))) return true;
  std::string_view text = as_text(read_some(tshark_->output(), buffer_));
  ended_ = text.empty();
  while (text.find('\n') != std::string_view::npos) {
    unfinished_line_ += consume_until(text, '\n');
    read_frame_fields(unfinished_line_, served_, findings);
    unfinished_line_.clear();
  }
  unfinished_line_ += text;
  return !ended_;
}

void CaptureReader::finish() {
  const ChildFilter::Ending ending = tshark_->wait();
  if (ending.succeeded) return;
  // tshark's exit code does not tell its failures apart, so its words must.
  if (ending.messages.find("cut short") != std::string::npos)
    throw PartlyRead("the capture is cut short; its whole frames were read");
  if (ending.messages.find("dissector not found") != std::string::npos)
    throw PartlyRead("passed over ", undissected_mac().holder, ": ", undissected_mac().doubt.value().reason);
  // tshark's complaint comes last, after any warning about running as root.
  const std::size_t complaint = ending.messages.rfind("tshark: ");
  if (complaint == std::string::npos) throw InputError("tshark failed: ", ending.messages);
  throw InputError(ending.messages.substr(complaint));
}

}  // namespace sidf::finder
