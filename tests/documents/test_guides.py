import re
import shutil
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

import yaml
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
                    (folder / "gateway.yaml").write_text(text + "allow_test_keys: true\n")
                    result = subprocess.run([SIDF, "check", "-c", folder / "gateway.yaml"], capture_output=True, text=True)
                    self.assertEqual(result.returncode, 0, result.stderr)

    def test_compose_starts_the_udm_after_a_sidf_that_is_as_hardened_as_the_labs(self):
        core, lab = (yaml.safe_load((ROOT / "docker" / name).read_text())["services"]
                     for name in ("compose.core.yaml", "compose.yaml"))
        self.assertEqual(core["udm"]["depends_on"], {"sidf": {"condition": "service_healthy"}})
        for setting in ("image", "read_only", "cap_drop", "security_opt", "ulimits", "stop_grace_period"):
            self.assertEqual(core["sidf"][setting], lab["sidf"][setting], setting)
        for volume in core["sidf"]["volumes"]:
            self.assertTrue(Path(volume.split(":")[0].replace("${SIDF_DIR}", str(ROOT))).exists(), volume)
