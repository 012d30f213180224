"""The guide that leads from a capture to the audit trail."""

import json
import tempfile
import unittest
from pathlib import Path

from guide import run_guide


class WhoUnmasked(unittest.TestCase):
    def test_the_guide_leads_from_a_capture_to_the_callers(self):
        with tempfile.TemporaryDirectory() as folder:
            run_guide("who-unmasked.md", folder, ports=[7777])
            first, second = (json.loads(line)["digest"] for line in Path(folder, "found.jsonl").read_text().splitlines())
            trail = [json.loads(line)["digest"] for line in Path(folder, "audit.jsonl").read_text().splitlines()]
        self.assertEqual(trail, [first, trail[1], second, first])
        self.assertEqual(len(set(trail)), 3)
