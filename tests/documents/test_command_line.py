"""The pages on the command line and on troubleshooting, the manual page, and the completion."""

import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from guide import run_guide
from running import ROOT, SIDF


def sidf(*arguments, folder=None):
    return subprocess.run([SIDF, *arguments], cwd=folder, capture_output=True, text=True)


def completions(*words):
    """What bash offers for the last of `words`, which follow "sidf"."""
    script = ('source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2))\n'
              '_sidf "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
    return subprocess.check_output(["bash", "-c", script, "bash", ROOT / "packaging/sidf.bash", SIDF, *words],
                                   text=True).split()


class CommandLine(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "keys", self.folder / "keys")

    def test_the_examples_of_the_command_line_page_run(self):
        run_guide("command-line.md", self.folder)

    def test_the_worked_example_ends_with_files_that_fit(self):
        run_guide("troubleshooting.md", self.folder)
        self.assertEqual(sidf("check", "--key", "udm.yaml", "--ue", "ue.yaml", folder=self.folder).returncode, 0)

    def test_a_key_for_another_core_is_made_as_the_page_shows(self):
        run_guide("keys.md", self.folder, section="### For another core")

    def test_the_manual_page_and_the_completion_know_each_command_and_flag(self):
        manual = (ROOT / "packaging/sidf.1").read_text().replace("\\-", "-")
        commands = re.findall(r"^  (\w+)  ", sidf("--help").stdout.split("Subcommands:")[1], re.MULTILINE)
        self.assertEqual(len(commands), 8)
        self.assertLessEqual(set(commands), set(completions("")))
        for command in commands:
            [section] = re.findall(rf"^\.SS sidf {command}\b.*?(?=^\.S[SH] )", manual, re.MULTILINE | re.DOTALL)
            flags = set(re.findall(r"--[a-z-]+", sidf("help", command).stdout))
            self.assertEqual(set(completions(command, "--")), flags)
            for flag in flags - {"--help", "--config", "--key", "--map-path"}:
                self.assertIn(flag, section, command)

    def test_the_completion_offers_the_values_that_the_program_names(self):
        for command, flag in (("keys", "--format"), ("conceal", "--form")):
            values = re.search(rf"{flag} TEXT:{{(.*?)}}", sidf("help", command).stdout)[1]
            self.assertEqual(completions(command, flag, ""), values.split(","))
        refusal = sidf("keygen", "--for", "none", "--scheme", "A", "-o", "key", folder=self.folder).stderr
        self.assertEqual(completions("keygen", "--for", ""), refusal.split("these are: ")[1].strip().split(", "))
        self.assertEqual(completions("help", "ke"), ["keygen", "keys"])
