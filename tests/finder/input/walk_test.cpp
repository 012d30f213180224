#include "finder/input/walk.hpp"

#include <stdexcept>
#include <string>
#include <vector>

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

/// Records the walk. It fails on a file that starts with "bug" as a fault in the finder would, and on one that starts
/// with "full" as printing to a full disk would.
class FailingVisitor : public finder::InputVisitor {
 public:
  std::vector<std::string> events;

  void read(const std::string& name, finder::Input& input) override {
    if (as_text(input.head()).starts_with("bug")) throw std::out_of_range("substr");
    if (as_text(input.head()).starts_with("full")) throw SetupError("cannot write");
    events.push_back(concat(last_part(name), " holds ", as_text(input.read())));
  }
  void on_warning(const std::string& name, std::string_view /*reason*/) override { events.push_back(name); }
  void on_error(const std::string& name, std::string_view reason) override {
    events.push_back(concat(last_part(name), " ", reason));
  }

 private:
  static std::string last_part(const std::string& name) { return name.substr(name.rfind('/') + 1); }
};

TEST(Walk, GoesOnAfterAFileOrAMemberThatMadeItsReaderThrow) {
  const Folder folder;
  // The first is longer than one read, so that its rest must be skipped.
  folder.write("a", "bug" + std::string(600000, 'x'));
  folder.write("b", "text");
  folder.shell("tar czf c.tgz a b");
  FailingVisitor visitor;
  finder::walk(folder.path(), visitor);
  const std::string failed = "a was not read to its end, because sidf itself failed: substr";
  EXPECT_EQ(visitor.events,
            (std::vector<std::string>{failed, "b holds text", "c.tgz!" + failed, "c.tgz!b holds text"}));
}

TEST(Walk, EndsIfResultsCannotBePrinted) {
  const Folder folder;
  folder.shell("echo full >a; echo text >b; tar czf c.tgz a b");
  FailingVisitor visitor;
  EXPECT_THROW(finder::walk(folder.path("c.tgz"), visitor), SetupError);
  EXPECT_EQ(visitor.events, std::vector<std::string>());
}

}  // namespace
}  // namespace sidf::test
