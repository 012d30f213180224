"""Runs the proofs of docs/deployment.md against the configurations that the package and Compose ship.

Installing needs root, systemd or Docker. tests/install does that for the package and the bundle.
"""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from guide import steps_of
from running import ROOT, SIDF, serving

PAGE = (ROOT / "docs/deployment.md").read_text()


class Deployment(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def shell(self, commands):
        """Runs commands without root, with a folder of our own in place of /etc/sidf."""
        commands = commands.replace("sudo ", "").replace("/etc/sidf", str(self.folder))
        return subprocess.check_output(["bash", "-ec", f'sidf() {{ "{SIDF}" "$@"; }}\n{commands}'], text=True)

    def prove(self, heading, config):
        section = PAGE.split(f"\n{heading}\n")[1].split("\n#")[0]
        steps = [(command, shown) for command, shown in steps_of(section, []) if shown is not None]
        self.assertIn("supi", steps[-1][1])
        with serving(re.sub(r"listen: \S+", "listen: 127.0.0.1:0", config)) as (_, ports):
            printed = self.shell("".join(command for command, _ in steps).replace("7777", ports["sbi"]))
        self.assertEqual(printed.strip(), steps[-1][1].strip())

    def test_the_package_gives_a_supi_with_the_key_that_the_page_makes(self):
        config = self.folder / "sidf.yaml"
        config.write_text((ROOT / "packaging/sidf.yaml").read_text())
        self.shell(re.search(r"sudo sidf keygen .*", PAGE)[0])
        self.prove("## Debian package", config.read_text())

    def test_the_compose_lab_gives_the_supi_of_the_specification(self):
        self.prove("## Compose", (ROOT / "docker/sidf.yaml").read_text().replace("file: keys/", f"file: {ROOT}/keys/"))
