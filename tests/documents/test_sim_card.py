"""Runs the sidf commands of docs/sim-card.md. No card takes part, so a file stands in for what pySim reads back."""

import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from guide import run_guide
from running import SIDF


class SimCard(unittest.TestCase):
    def test_the_guide_leads_to_a_card_that_fits(self):
        with tempfile.TemporaryDirectory() as folder:
            run_guide("sim-card.md", folder, section="## 1. Export the public key")
            script = Path(folder, "card.script").read_text()
            written = json.loads(re.search(r"^update_binary_decoded '(.*)'$", script, re.MULTILINE)[1])
            # pySim prints JSON with an indent of four.
            Path(folder, "read-back.json").write_text(json.dumps(written, indent=4))
            run_guide("sim-card.md", folder, section="## 3. Compare the card with the core")

            # The key that went to the card conceals an IMSI that the configuration opens.
            key = written["hnet_pubkey_list"][0]
            suci = subprocess.check_output([SIDF, "conceal", "imsi-001010123456789", "--scheme", "A", "--public-key",
                                            key["hnet_pubkey"], "--key-id", str(key["hnet_pubkey_identifier"])])
            self.assertTrue(suci.startswith(b"suci-0-001-01-0-1-1-"), suci)
            supi = subprocess.check_output([SIDF, "deconceal", "-c", "sidf.yaml", "-"], input=suci, cwd=folder)
            self.assertEqual(supi, b"imsi-001010123456789\n")
