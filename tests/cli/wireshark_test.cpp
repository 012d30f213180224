#include "cli/captures.hpp"

namespace sidf::test {
namespace {

Outcome run_plug_in(const Folder& home, const std::string& capture, const std::vector<std::string>& options) {
  std::vector<std::string> command = {SIDF_SOURCE_DIR "/tests/finder/tshark-with-plug-in", SIDF_PROGRAM, home.path(),
                                      capture};
  command.insert(command.end(), options.begin(), options.end());
  Outcome outcome = run(command);
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_LACKS(outcome.err, "Lua");
  return outcome;
}

TEST(WiresharkPlugIn, GivesAFieldToFilterOn) {
  const Folder folder;
  const std::string keys = folder.write("it's $(x).yaml", vector_keys_yaml());
  EXPECT_EQ(run_plug_in(folder, registrations_capture, {"-o", "sidf.config_file:" + keys, "-e", "sidf.supi"}).out,
            "1\timsi-001010000000100\n2\timsi-001010000000101\n3\timsi-001010000000102\n");
  const std::string key = "sidf.key_file:" + folder.write("a.hex", private_a);
  EXPECT_EQ(
      run_plug_in(folder, registrations_capture,
                  {"-2", "-o", key, "-Y", R"(sidf.supi == "imsi-001010000000102" || sidf.error)", "-e", "sidf.error"})
          .out,
      "2\tINVALID_HN_PUBLIC_KEY_IDENTIFIER: no key has id 2 and protection scheme 2\n3\t\n");
}

TEST(WiresharkPlugIn, WithoutAKeySaysWhereToSetOne) {
  EXPECT_EQ(count_of(run_plug_in(Folder(), registrations_capture, {"-e", "sidf.error"}).out, "no key file is set"), 3);
}

TEST(WiresharkPlugIn, PassesOnlyHexFromAPacket) {
  const Folder folder;
  const std::string program = folder.write("recording", "#!/bin/sh\necho \"$@\" >>arguments\nexec sidf \"$@\"\n");
  folder.shell("chmod +x recording");
  const std::string path = concat("/v1/", null_suci, "/';echo $HOME `id`'");
  const std::string capture = capture_of(
      folder, "-T 50000,7777", {http2_post(path), http2_frame(0, 1, R"({"suci":"suci-1-example.com-0-0-0-o'brien"})")});
  EXPECT_EQ(
      run_plug_in(folder, capture, {"-d", "tcp.port==7777,http2", "-o", "sidf.program:" + program, "-e", "sidf.supi"})
          .out,
      "1\timsi-001010123456789\n2\tnai-o'brien@example.com\n");
  EXPECT_EQ(lines_of(file_text(folder.path("arguments"))).at(0), "deconceal " + to_hex(as_bytes('"' + path + '"')));
}

}  // namespace
}  // namespace sidf::test
