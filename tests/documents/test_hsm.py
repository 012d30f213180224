import tempfile
import unittest

from guide import run_guide


class Hsm(unittest.TestCase):
    def test_the_steps_for_softhsm_work_word_for_word(self):
        with tempfile.TemporaryDirectory() as folder:
            run_guide("hsm.md", folder, section="## Try it with SoftHSM")
