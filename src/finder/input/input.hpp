#pragma once

#include <memory>
#include <optional>
#include <string>

#include "finder/input/child_filter.hpp"
#include "finder/input/file_kind.hpp"

namespace sidf::finder {

/// A file or a pipe, unpacked if it is compressed. All of its methods throw InputError.
class Input {
 public:
  /// `-` is standard input. Waits for the first octets.
  explicit Input(const std::string& path);

  bool is_capture() const { return capture_; }
  /// Before the first `read`, and only of a pcap whose header came at once.
  std::optional<std::uint32_t> link_type() const { return pcap_link_type(head_); }
  bool is_pipe() const { return size_ == 0; }

  /// The next octets, valid until the next call. Empty at the end.
  ByteView read();

  /// Whether nothing comes within a moment, as from a log that is being followed.
  bool pauses() const { return is_pipe() && head_.empty() && !ended_ && !is_readable_within(source(), writers_pause); }

  /// Starts a program that reads in our place.
  std::unique_ptr<ChildFilter> hand_over(std::vector<std::string> command, std::string setting = {});

  /// Empty for a pipe. Any thread may call it.
  std::optional<unsigned> percent_read() const;

  /// Call it after the end. Gives a warning if the compressed data was cut short or damaged.
  std::string finish();

 private:
  int source() const { return unpacker_ ? unpacker_->output() : file_.get(); }
  void read_head();

  FileDescriptor file_;
  std::uint64_t size_ = 0;
  std::unique_ptr<ChildFilter> unpacker_;
  Bytes buffer_;
  /// What was read to learn the kind, and is yet to be given out.
  ByteView head_;
  bool ended_ = false;
  bool capture_ = false;
};

}  // namespace sidf::finder
