import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import yaml
from running import ROOT, SIDF

KUBERNETES = ROOT / "deploy/kubernetes"
# The defaults of request_timeout and gateway.timeout, and the seconds that sidf adds.
LONGEST_DRAIN = 10 + 15 + 3


def load(path):
    return yaml.safe_load(path.read_text())


class Manifests(unittest.TestCase):
    def check(self, text):
        """Runs `sidf check` with the files that the configuration names replaced by fresh ones of their kind."""
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=x -keyout tls.key -out tls.crt; "
                           f"{SIDF} keygen --scheme A -o a.pem; {SIDF} keygen --scheme B -o b.pem",
                           shell=True, cwd=folder, check=True, capture_output=True)
            Path(folder, "keys").symlink_to(ROOT / "keys")
            text = re.sub(r"\b(cert|client_ca|ca|public_key): [\w./-]+", r"\1: tls.crt", text)
            text = re.sub(r"\bkey: [\w./-]+", "key: tls.key", text)
            text = re.sub(r"(scheme: ([AB]), file: )/[\w./-]+", lambda match: f"{match[1]}{match[2].lower()}.pem", text)
            text = text.replace("/var/log/sidf/", "")
            Path(folder, "sidf.yaml").write_text(text)
            result = subprocess.run([SIDF, "check", "-c", f"{folder}/sidf.yaml"], capture_output=True, text=True)
            self.assertEqual(result.returncode, 0, result.stderr)
            return result.stderr

    def test_the_lab_configurations_are_valid(self):
        for name in ("docker/sidf.yaml", "docker/gateway.yaml", "packaging/sidf.yaml"):
            with self.subTest(name):
                self.check((ROOT / name).read_text())

    def test_the_production_configurations_need_no_exception(self):
        documented = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/security.md").read_text(), re.DOTALL)[1]
        for text in (documented, (KUBERNETES / "sidf.yaml").read_text()):
            self.assertNotIn("allow_", text)
            self.assertNotRegex(self.check(text), "unmask|cleartext")

    def test_compose_publishes_on_loopback_only_and_mounts_what_exists(self):
        service = load(ROOT / "docker/compose.yaml")["services"]["sidf"]
        self.assertEqual(service["ports"], ["127.0.0.1:7777:7777", "127.0.0.1:8080:8080"])
        for volume in service["volumes"] + load(ROOT / "docker/compose.gateway.yaml")["services"]["sidf"]["volumes"]:
            self.assertTrue((ROOT / "docker" / volume.split(":")[0]).exists(), volume)

    def test_the_kubernetes_objects_agree_with_each_other_and_the_configuration(self):
        objects = [load(KUBERNETES / name) for name in load(KUBERNETES / "kustomization.yaml")["resources"]]
        spec = {item["kind"]: item["spec"] for item in objects}
        pod, config = spec["Deployment"]["template"], load(KUBERNETES / "sidf.yaml")
        for selector in (spec["Deployment"]["selector"]["matchLabels"], spec["Service"]["selector"],
                         spec["PodDisruptionBudget"]["selector"]["matchLabels"], spec["NetworkPolicy"]["podSelector"]["matchLabels"]):
            self.assertEqual(selector, pod["metadata"]["labels"])
        (container,) = pod["spec"]["containers"]
        for port in container["ports"]:
            self.assertEqual(config[port["name"]]["listen"], f"0.0.0.0:{port['containerPort']}")
        mounts = {mount["mountPath"] for mount in container["volumeMounts"]}
        for path in [*config["sbi"]["tls"].values(), config["sbi"]["oauth2"]["public_key"], config["keys"][0]["file"]]:
            self.assertIn(str(Path(path).parent), mounts)
        self.assertEqual(str(config["threads"]), container["resources"]["requests"]["cpu"])
        self.assertGreater(pod["spec"]["terminationGracePeriodSeconds"], config["drain_delay"] + LONGEST_DRAIN)
