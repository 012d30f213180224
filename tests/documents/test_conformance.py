import re
import unittest

from running import ROOT

PAGE = (ROOT / "docs/conformance.md").read_text()
TEST_NAME = r"`([A-Z]\w+\.\w+)`"


def existing_tests():
    sources = "".join(path.read_text() for path in ROOT.glob("tests/**/*_test.cpp"))
    names = {".".join(pair) for pair in re.findall(r"^TEST(?:_F)?\(\s*(\w+),\s*(\w+)\)", sources, re.MULTILINE)}
    return names | {"Documents." + path.stem.removeprefix("test_") for path in ROOT.glob("tests/documents/test_*.py")}


class Conformance(unittest.TestCase):
    def test_each_test_that_the_page_names_exists(self):
        named = set(re.findall(TEST_NAME, PAGE))
        self.assertGreater(len(named), 20)
        self.assertEqual(named - existing_tests(), set())

    def test_each_clause_has_a_test_or_says_why_not(self):
        tables = re.findall(r"^\|.*\| test \|\n\|[-|]+\n((?:\|.*\n)+)", PAGE, re.MULTILINE)
        self.assertGreater(len(tables), 4)
        for row in "".join(tables).splitlines():
            with self.subTest(row):
                self.assertRegex(row, TEST_NAME + r" \|$|(\[deviation \d+\]\S+|\| no|\| does not apply: .*) \| \|$")
