import re
import shutil
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

from running import ROOT, SIDF

LAYOUTS = ROOT / "tests/keyring/sources/layouts"
KEY_A = "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"


class Guides(unittest.TestCase):
    def test_each_cores_gateway_file_is_valid(self):
        blocks = re.findall(r"```yaml\n(.*?) *```", (ROOT / "docs/integration.md").read_text(), re.DOTALL)
        gateways = [textwrap.dedent(block) for block in blocks if "gateway:" in block]
        self.assertEqual(len(gateways), 4)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=sidf "
                           "-keyout tls.key -out tls.crt; cp tls.crt ca.crt; mkdir cert; cp tls.crt cert/nrf.pem",
                           shell=True, cwd=folder, check=True, capture_output=True)
            (folder / "udm-with-keys.yaml").write_text(
                f"udm: {{hnet: [{{id: 1, scheme: 1, key: {ROOT}/keys/test-profile-a.pem}}]}}")
            (folder / "udmcfg-with-keys.yaml").write_text(
                f"configuration: {{SuciProfile: [{{ProtectionScheme: 1, PrivateKey: {KEY_A}}}]}}")
            shutil.copy(LAYOUTS / "oai/config.yaml", folder / "oai-with-keys.yaml")
            shutil.copy(LAYOUTS / "sd-core/udmcfg.yaml", folder / "sd-core-with-keys.yaml")
            for text in gateways:
                with self.subTest(text):
                    # SD-Core's guide names this line in its text, for those who keep the chart's published keys.
                    waiver = "allow_test_keys: true\n" if "sd-core" in text else ""
                    (folder / "gateway.yaml").write_text(text + waiver)
                    result = subprocess.run([SIDF, "check", "-c", folder / "gateway.yaml"], capture_output=True, text=True)
                    self.assertEqual(result.returncode, 0, result.stderr)
