#pragma once

#include <memory>
#include <optional>
#include <string>

#include "finder/child_filter.hpp"

namespace sidf {

/// A file or a pipe, unpacked if it is compressed. All of its methods throw InputError.
class Input {
 public:
  /// `-` is standard input. Waits for the first octets.
  explicit Input(const std::string& path);

  bool is_capture() const { return capture_; }
  bool is_pipe() const { return size_ == 0; }

  /// The next octets, valid until the next call. Empty at the end.
  ByteView read();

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

}  // namespace sidf
