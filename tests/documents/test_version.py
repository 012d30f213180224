"""`sidf --version` tells which build it is, and scripts/commit finds the commit in each kind of source folder."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from running import ROOT, SIDF


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


class Version(unittest.TestCase):
    def test_one_line_has_the_commit_and_a_version_for_each_library(self):
        line = re.fullmatch(r"sidf 0\.\d+\.\d+ \(commit [\w.+~-]+; (.*); built with (.*)\)\n", output(SIDF, "--version"))
        versions = dict(re.fullmatch(r"(\S+) (\d[\d.]+)", library).groups() for library in ", ".join(line.groups()).split(", "))
        self.assertLessEqual({"OpenSSL", "nghttp2", "cpp-httplib", "yaml-cpp"}, versions.keys())
        # The system's own tools load the same shared libraries as sidf.
        self.assertIn(f"Library: OpenSSL {versions['OpenSSL']} ", output("/usr/bin/openssl", "version"))
        self.assertIn(f"nghttp2/{versions['nghttp2']} ", output("/usr/bin/curl", "--version"))

    def test_the_header_changes_with_the_commit_and_only_then(self):
        with tempfile.TemporaryDirectory() as folder:
            header = Path(folder, "commit.hpp")

            def written(commit):
                output("cmake", f"-DHEADER={header}", "-P", ROOT / "cmake/Version.cmake", env=os.environ | {"SIDF_COMMIT": commit})
                return header.read_text(), header.stat().st_mtime_ns

            first = written("1111111")
            self.assertIn('"1111111"', first[0])
            self.assertEqual(written("1111111"), first)
            self.assertIn('"2222222"', written("2222222")[0])

    def test_the_commit_is_found_in_a_checkout_and_an_archive_but_not_in_another_projects_repository(self):
        top = Path(self.enterContext(tempfile.TemporaryDirectory()))
        environment = {"PATH": os.environ["PATH"], "HOME": str(top)}

        def shell(script):
            return output("bash", "-ec", script, cwd=top, env=environment).strip()

        (top / "scripts").mkdir()
        shutil.copy(ROOT / "scripts/commit", top / "scripts")
        shutil.copy(ROOT / ".gitattributes", top)
        # If this source is itself an archive, git has filled the placeholder in, so it is put back.
        shell("""sed -i "s/^archived=.*/archived='\\$Format:%h\\$'/" scripts/commit""")
        self.assertEqual(shell("scripts/commit"), "unknown")
        commit = shell("git init -q; git add .; git -c user.name=test -c user.email= commit -qm Start; git rev-parse --short HEAD")
        self.assertEqual(shell("scripts/commit"), commit)
        self.assertEqual(shell("git archive --prefix=archive/ HEAD | tar x; archive/scripts/commit"), commit)
        self.assertEqual(shell("mkdir copy; cp -r scripts copy; copy/scripts/commit"), "unknown")
        self.assertEqual(shell("echo >>.gitattributes; scripts/commit"), f"{commit}-modified")
