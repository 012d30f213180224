"""The guide that leads from nothing to a service with mutual TLS, tokens and the audit trail."""

import re
import tempfile
import unittest
from pathlib import Path

import yaml
from guide import run_guide
from running import ROOT


def fields_of(settings):
    return {name: fields_of(value) if isinstance(value, dict) else None for name, value in settings.items()}


class Production(unittest.TestCase):
    def test_the_guide_serves_one_caller_and_refuses_the_others(self):
        with tempfile.TemporaryDirectory() as folder:
            printed = run_guide("production.md", folder, ports=[7777, 8080])
            log, trail, settings = (Path(folder, "sidf-trial", name).read_text()
                                    for name in ("sidf.log", "audit.jsonl", "sidf.yaml"))
        self.assertEqual(printed.count("imsi-001010000000042"), 1)
        self.assertEqual(len(trail.splitlines()), 1)
        # The guide cannot show curl's words for a failed handshake, so the log must prove the reasons.
        self.assertIn("peer did not return a certificate", log)
        self.assertIn("hostname mismatch", log)
        self.assertIn('"message":"stopped"', log)

        installed = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/security.md").read_text(), re.DOTALL)[1]
        self.assertEqual(fields_of(yaml.safe_load(settings)), fields_of(yaml.safe_load(installed)))
