"""Runs docs/backup.md word for word.

The upgrades need systemd or a cluster, so tests/install/as-a-service and tests/kubernetes run those commands.
"""

import shutil
import tempfile
import unittest.mock
from pathlib import Path

from guide import run_guide


class Backup(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_the_steps_work_in_order(self):
        self.assertIn("ok, 1 key", run_guide("backup.md", self.folder, leave_out=["sudo ", "helm "]))

    def test_a_lost_key_comes_back_from_the_encrypted_file_alone(self):
        run_guide("backup.md", self.folder, section="## Back up")
        original = self.folder / "practice"
        key = (original / "1.pem").read_text()
        shutil.rmtree(original)
        with unittest.mock.patch.dict("os.environ", folder=str(original)):
            run_guide("backup.md", self.folder, section="## Prove the backup")
            run_guide("backup.md", self.folder, section="## Restore")
        self.assertEqual((original / "1.pem").read_text(), key)
        self.assertEqual((original / "1.pem").stat().st_mode & 0o777, 0o600)
