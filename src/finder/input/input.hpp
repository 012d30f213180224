#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "finder/input/child_filter.hpp"
#include "finder/input/file_kind.hpp"

namespace sidf::finder {

/// A file or a pipe as it was given, before anything is unpacked. Any thread may call the const functions.
class OuterFile : public Source {
 public:
  /// `-` is standard input. Throws InputError.
  explicit OuterFile(const std::string& path);

  ByteView read(MutableBytes buffer) override;
  int descriptor() const override { return file_.get(); }

  bool is_pipe() const { return file_size_ == 0; }
  /// The size of a file, or how much has come through a pipe so far.
  std::uint64_t size() const { return is_pipe() ? octets_read_.load() : file_size_; }
  /// Empty for a pipe.
  std::optional<unsigned> percent_read() const;
  /// Whether our own results are being written to this file, as after `sidf scan . >found.txt`.
  bool is_standard_output() const;

 private:
  FileDescriptor file_;
  std::uint64_t file_size_ = 0;
  std::atomic<std::uint64_t> octets_read_{0};
};

/// One stream within an OuterFile, whose first octets have been read to learn its kind. It may be the file itself,
/// its decompressed data, or a member of an archive.
///
/// Reading never throws. If the source fails, the input just ends, so that its reader can finish with what came before,
/// and the failure is kept for throw_if_cut_short.
class Input : private Source {
 public:
  /// Waits for the first octets. `live` says that the writer may pause, as `tail -f` and `tcpdump -w -` do.
  Input(Source& source, const OuterFile& outer, bool live);

  FileKind kind() const { return kind_; }
  /// The first octets, until the first `read`.
  ByteView head() const { return head_; }
  /// The link type of a pcap, until the first `read`.
  std::optional<std::uint32_t> link_type() const { return pcap_link_type(head_); }
  bool is_pipe() const { return live_; }
  /// How far the outer file has been read. Any thread may call it.
  std::optional<unsigned> percent_read() const { return outer_.percent_read(); }

  /// Gives the next octets, which are valid until the next call, or nothing at the end.
  ByteView read();

  /// Waits a moment for more octets, and says whether none came.
  bool pauses() const { return live_ && head_.empty() && !ended_ && !is_readable_within(descriptor(), writers_pause); }

  /// Starts a program that reads the whole input in our place. Throws MissingProgram or InputError.
  std::unique_ptr<ChildFilter> hand_over(std::vector<std::string> command, std::string setting = {});

  /// Call these two only when no program that took over is still being fed.
  bool is_cut_short() const { return failure_ != nullptr; }
  void throw_if_cut_short() const;

 private:
  ByteView read(MutableBytes buffer) override;
  int descriptor() const override { return source_.descriptor(); }

  Source& source_;
  const OuterFile& outer_;
  bool live_;
  Bytes buffer_;
  /// What was read to learn the kind, and is yet to be given out.
  ByteView head_;
  FileKind kind_ = FileKind::text;
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace sidf::finder
