#include "finder/input/archive.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/text.hpp"

namespace sidf::finder {
namespace {

/// tar runs this for each regular file, with the file on standard input. The name comes in a variable, so the shell
/// never takes it for a command.
constexpr const char* tar_member_command =
    R"(--to-command=printf 'member %s %.4096s\0data %s\0' "$TAR_SIZE" "$TAR_FILENAME" "$TAR_SIZE"; exec cat)";

/// unzip and bsdtar would not do here: they can write all members to a pipe, but not so that we can tell where one
/// ends once a member is damaged.
constexpr const char* zip_reader_script = R"python(
import sys
try:
    import resource, shutil, tempfile, zipfile
except ImportError as missing:
    sys.exit("python3 lacks its module %s: apt install python3" % missing.name)

ENCRYPTED, UTF8_NAME = 0x1, 0x800
out = sys.stdout.buffer

def send_fault(text: str) -> None:
    out.write(b"fault %s\0" % text.replace("\0", "").encode(errors="replace"))

def send_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    name = member.orig_filename.encode("utf-8" if member.flag_bits & UTF8_NAME else "cp437")
    out.write(b"member %d %.4096s\0" % (member.file_size, name.split(b"\0")[0]))
    if member.flag_bits & ENCRYPTED:
        return send_fault("is encrypted, and was passed over; unpack it with its password, and scan the folder")
    left = member.file_size
    try:
        with archive.open(member) as data:
            while left:
                block = data.read(min(left, 1 << 16))
                if not block:
                    raise EOFError("it is shorter than the archive says")
                out.write(b"data %d\0%s" % (len(block), block))
                left -= len(block)
    except NotImplementedError:
        send_fault("is packed by method %d, which Python cannot unpack; unpack it with 7z, and scan the folder"
                   % member.compress_type)
    except Exception as error:
        send_fault("is damaged, and was not read to its end: %s" % (str(error) or type(error).__name__))

# zipfile unpacks a block of bzip2 or LZMA whole, however large that turns out.
if resource.getrlimit(resource.RLIMIT_DATA)[1] == resource.RLIM_INFINITY:
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
try:
    source = sys.stdin.buffer
    if not source.seekable():
        # A zip lists its members at its end, so a stream is first copied to a file that has no name.
        source = tempfile.TemporaryFile()
        shutil.copyfileobj(sys.stdin.buffer, source)
    with zipfile.ZipFile(source) as whole:
        for each in whole.infolist():
            if each.file_size:
                send_member(whole, each)
except zipfile.BadZipFile:
    sys.exit("its list of members is cut off or damaged; `zip -FF` may mend it")
except Exception as problem:
    sys.exit(str(problem) or type(problem).__name__)
)python";

std::unique_ptr<ChildFilter> start_archive_reader(Input& input) {
  const bool is_zip = input.kind() == FileKind::zip;
  try {
    // Without -I, Python would import a zipfile.py from the current folder, which may be an unpacked report.
    if (is_zip) return input.hand_over({"python3", "-I", "-c", zip_reader_script});
    // Nothing is written under a name, so one with ".." or a leading "/" is as good as any. With --ignore-zeros, tar
    // goes on after the end of the first of two archives that were joined.
    return input.hand_over({"tar", "--extract", "--file=-", "--absolute-names", "--ignore-zeros", tar_member_command},
                           "TAR_OPTIONS=");
  } catch (const MissingProgram&) {
    const char* program = is_zip ? "python3" : "tar";
    throw MissingProgram("is a ", is_zip ? "zip" : "tar", " archive, and reading one takes ", program,
                         ", which is not installed: apt install ", program);
  }
}

}  // namespace

Archive::Archive(Input& input, ExpansionLimit& limit) : program_(start_archive_reader(input)), limit_(limit) {}

std::optional<std::string> Archive::next_member() {
  for (Bytes unread; left_in_member_ > 0; read_data(unread)) unread.resize(std::size_t{64} * 1024);
  fault_.clear();
  // The loop passes over the "data 0" that tar writes for an empty file.
  for (std::string record = read_record(); !record.empty(); record = read_record()) {
    std::string_view rest = record;
    if (!consume_prefix(rest, "member ")) continue;
    constexpr std::uint64_t largest_size = std::numeric_limits<std::int64_t>::max();
    left_in_member_ = parse_decimal(consume_until(rest, ' '), largest_size).value_or(largest_size);
    left_in_record_ = 0;
    any_member_ = true;
    limit_.begin_member(left_in_member_);
    return std::string(rest);
  }
  const ChildFilter::Ending ending = program_->wait();
  if (ending.succeeded) return std::nullopt;
  // tar's later lines only say that it gave up.
  const std::string complaint = ending.messages.substr(0, ending.messages.find('\n'));
  if (any_member_) throw PartlyRead("the archive is cut short or damaged, so members may be missing: ", complaint);
  throw InputError("the archive cannot be read: ", complaint);
}

ByteView Archive::read(MutableBytes buffer) {
  const ByteView block = read_data(buffer);
  if (!fault_.empty()) throw PartlyRead(fault_);
  return block;
}

ByteView Archive::read_data(MutableBytes buffer) {
  if (left_in_member_ == 0) return {};
  if (left_in_record_ == 0) {
    const std::string record = read_record();
    std::string_view rest = record;
    if (consume_prefix(rest, "data ")) {
      left_in_record_ = parse_decimal(rest, left_in_member_).value_or(0);
    } else if (consume_prefix(rest, "fault ")) {
      fault_ = rest;
    }
  }
  const ByteView block = read_some(descriptor(), buffer.first(std::min<std::uint64_t>(buffer.size(), left_in_record_)));
  if (block.empty() && fault_.empty()) fault_ = "is cut short; what came before the cut was read";
  left_in_record_ -= block.size();
  left_in_member_ = block.empty() ? 0 : left_in_member_ - block.size();
  limit_.count_member_data(block.size());
  return block;
}

std::string Archive::read_record() const {
  // It is read octet by octet. If we read ahead, the descriptor would not show a member's reader that data is waiting.
  std::string record;
  for (std::array<std::uint8_t, 1> octet{}; !read_some(descriptor(), octet).empty();) {
    if (octet[0] == 0) return record;
    record += static_cast<char>(octet[0]);
  }
  return {};
}

}  // namespace sidf::finder
