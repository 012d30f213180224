#include "finder/input/walk.hpp"

#include <algorithm>
#include <filesystem>
#include <memory>
#include <vector>

#include "finder/input/archive.hpp"
#include "finder/input/expansion_limit.hpp"

namespace sidf::finder {
namespace {

/// Each compression and each archive is a layer, so amf.log.gz in a .tar.gz in a zip lies under four.
constexpr int most_layers = 8;

/// The data of a compressed input.
class Decompressor : public Source {
 public:
  Decompressor(Input& input, ExpansionLimit& limit) : limit_(limit) {
    const std::string name(decompressor_for(input.head()));
    try {
      program_ = input.hand_over({name, "-dc"});
    } catch (const MissingProgram&) {
      throw MissingProgram("is compressed with ", name, ", which is not installed: apt install ",
                           name == "xz" ? "xz-utils" : name);
    }
  }

  ByteView read(MutableBytes buffer) override {
    const ByteView block = read_some(descriptor(), buffer);
    if (block.empty() && !program_->wait().succeeded)
      throw PartlyRead("the compressed data is cut short or damaged; what came before was read");
    limit_.count_decompressed(block.size());
    return block;
  }

  int descriptor() const override { return program_->output(); }

 private:
  std::unique_ptr<ChildFilter> program_;
  ExpansionLimit& limit_;
};

/// Where in an outer file a stream lies.
struct Nesting {
  std::string name;
  int layers = 0;
  bool in_archive = false;
};

/// Runs `step`, which reads one file or member, and tells the visitor if that fails.
template <typename Step>
void report_failure(InputVisitor& visitor, const Nesting& place, const Step& step) {
  try {
    step();
  } catch (const ExpandsTooFar& error) {
    if (place.in_archive) throw;
    visitor.on_error(place.name, error.what());
  } catch (const MissingProgram& error) {
    visitor.on_error(place.name, error.what());
  } catch (const PartlyRead& error) {
    visitor.on_warning(place.name, error.what());
  } catch (const InputError& error) {
    // One damaged member does not make its archive unreadable.
    if (place.in_archive) return visitor.on_warning(place.name, error.what());
    visitor.on_error(place.name, error.what());
  } catch (const SetupError&) {
    throw;
  } catch (const std::exception& error) {
    visitor.on_error(place.name, concat("was not read to its end, because sidf itself failed: ", error.what()));
  }
}

/// Takes the layers off one outer file.
class Unpacking {
 public:
  Unpacking(const OuterFile& outer, InputVisitor& visitor) : outer_(outer), visitor_(visitor), limit_(outer) {}

  void read(Source& source, const Nesting& place) {
    Input input(source, outer_, outer_.is_pipe() && !place.in_archive);
    try {
      read_by_kind(input, place);
    } catch (const ExpandsTooFar&) {
      throw;
    } catch (const InputError&) {
      // If a .tar.gz is cut short, so is the archive in it. The outer failure is the cause, and so the one to report.
      input.throw_if_cut_short();
      throw;
    }
    input.throw_if_cut_short();
  }

 private:
  void read_by_kind(Input& input, const Nesting& place) {
    const FileKind kind = input.kind();
    if (kind == FileKind::text || kind == FileKind::capture) return visitor_.read(place.name, input);
    if (kind == FileKind::other_archive)
      throw PartlyRead("is a 7z, RAR or split zip archive, and was passed over; unpack it, and scan the folder");
    if (place.layers == most_layers) {
      return visitor_.on_error(place.name, concat("is packed in more than ", most_layers,
                                                  " layers, and was not read; unpack it, and scan the folder"));
    }
    // A log or a capture that is only compressed, such as amf.log.1.xz, is read whatever its size.
    if (kind != FileKind::compressed || place.layers > 0) limit_.enforce();
    if (kind == FileKind::compressed) {
      Decompressor data(input, limit_);
      return read(data, {place.name, place.layers + 1, place.in_archive});
    }
    Archive archive(input, limit_);
    while (const auto member_name = archive.next_member()) {
      const Nesting member = {concat(place.name, "!", *member_name), place.layers + 1, true};
      report_failure(visitor_, member, [&] { read(archive, member); });
    }
  }

  const OuterFile& outer_;
  InputVisitor& visitor_;
  ExpansionLimit limit_;
};

void read_outer_file(const std::string& path, InputVisitor& visitor) {
  const Nesting place = {path};
  report_failure(visitor, place, [&] {
    OuterFile file(path);
    // Each row that we print holds a SUCI, so this scan would never end.
    if (file.is_standard_output()) throw PartlyRead("is where the results go, and was passed over");
    Unpacking(file, visitor).read(file, place);
  });
}

void read_folder(const std::filesystem::path& folder, InputVisitor& visitor) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::vector<fs::path> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator(); entry.increment(error))
    entries.push_back(entry->path());
  if (error) visitor.on_error(folder.string(), "cannot be read: " + error.message());
  std::sort(entries.begin(), entries.end());
  for (const fs::path& entry : entries) {
    const fs::file_status target = fs::status(entry, error);
    if (fs::is_regular_file(target) || !fs::status_known(target)) {
      read_outer_file(entry.string(), visitor);
    } else if (fs::is_directory(fs::symlink_status(entry, error))) {
      read_folder(entry, visitor);
    } else {
      // A link to a folder could lead in a circle, and a FIFO or a device might never end.
      visitor.on_warning(entry.string(), fs::is_directory(target) ? "is a link to a folder, and was passed over"
                                                                  : "is no regular file, and was passed over");
    }
  }
}

}  // namespace

void walk(const std::string& path, InputVisitor& visitor) {
  std::error_code unreadable;
  if (path != "-" && std::filesystem::is_directory(path, unreadable)) return read_folder(path, visitor);
  read_outer_file(path, visitor);
}

}  // namespace sidf::finder
