import math
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import yaml
from running import ROOT, SIDF

KUBERNETES = ROOT / "deploy/kubernetes"
# The defaults of request_timeout and gateway.timeout, and the seconds that sidf adds.
LONGEST_DRAIN = 10 + 15 + 6


def load(path):
    return yaml.safe_load(path.read_text())


class Manifests(unittest.TestCase):
    def check(self, text, status=0):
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
            self.assertEqual(result.returncode, status, result.stderr)
            return result.stderr

    def test_the_lab_configurations_are_valid(self):
        for name in ("docker/sidf.yaml", "docker/gateway.yaml", "packaging/sidf.yaml"):
            with self.subTest(name):
                self.check((ROOT / name).read_text())

    def test_the_production_configurations_need_no_exception(self):
        documented = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/security.md").read_text(), re.DOTALL)[1]
        cluster = (KUBERNETES / "sidf.yaml").read_text()
        self.assertIn("sbi.oauth2.issuer", self.check(cluster, status=2))
        for text in (documented, cluster.replace('issuer: ""', "issuer: 0b1c2d3e-8f3b-4d0a-9d57-5c1f0c1e4f50")):
            self.assertIs(yaml.safe_load(text)["reload_on_change"], True)
            self.assertNotIn("allow_", text)
            self.assertNotRegex(self.check(text), "unmask|cleartext")

    def test_compose_publishes_on_loopback_only_and_mounts_what_exists(self):
        service = load(ROOT / "docker/compose.yaml")["services"]["sidf"]
        self.assertEqual(service["ports"], ["127.0.0.1:7777:7777", "127.0.0.1:8080:8080"])
        for volume in service["volumes"] + load(ROOT / "docker/compose.gateway.yaml")["services"]["sidf"]["volumes"]:
            self.assertTrue((ROOT / "docker" / volume.split(":")[0]).exists(), volume)

    def test_every_compose_mount_is_read_only_and_labelled_for_selinux(self):
        volumes = [volume for file in ROOT.glob("docker/compose*.yaml") for volume in load(file)["services"]["sidf"]["volumes"]]
        self.assertGreater(len(volumes), 4)
        for volume in volumes:
            self.assertRegex(volume, ":ro,z$")

    def test_compose_starts_the_udm_after_a_sidf_that_is_as_hardened_as_the_labs(self):
        core, lab = (load(ROOT / "docker" / name)["services"] for name in ("compose.core.yaml", "compose.yaml"))
        self.assertEqual(core["udm"]["depends_on"], {"sidf": {"condition": "service_healthy"}})
        for setting in ("image", "read_only", "cap_drop", "stop_grace_period"):
            self.assertEqual(core["sidf"][setting], lab["sidf"][setting], setting)
        for volume in core["sidf"]["volumes"]:
            self.assertTrue(Path(volume.split(":")[0].replace("${SIDF_DIR}", str(ROOT))).exists(), volume)

    def test_compose_asks_for_nothing_that_the_docker_snap_or_a_rootless_engine_refuses(self):
        for file in ROOT.glob("docker/compose*.yaml"):
            self.assertFalse({"security_opt", "ulimits"} & load(file)["services"]["sidf"].keys(), file.name)

    def test_compose_restarts_the_gateway_and_leaves_a_cores_project_its_name(self):
        lab, gateway, core = (load(ROOT / f"docker/compose{kind}.yaml") for kind in ("", ".gateway", ".core"))
        self.assertEqual((lab["name"], core.get("name")), ("sidf", None))
        for project in (gateway, core):
            self.assertEqual(project["services"]["sidf"]["restart"], "unless-stopped")
        self.assertGreater(int(lab["services"]["sidf"]["stop_grace_period"].removesuffix("s")), LONGEST_DRAIN)

    def test_the_image_the_chart_and_the_manifests_name_the_programs_version(self):
        version = subprocess.run([SIDF, "--version"], capture_output=True, text=True, check=True).stdout.split()[1]
        self.assertIn(f'org.opencontainers.image.version="{version}"', (ROOT / "docker/Dockerfile").read_text())
        self.assertEqual(load(ROOT / "deploy/helm/sidf/Chart.yaml")["appVersion"], version)
        self.assertEqual(load(KUBERNETES / "kustomization.yaml")["images"][0]["newTag"], version)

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
        generated = {secret["name"]: secret["files"] for secret in load(KUBERNETES / "kustomization.yaml")["secretGenerator"]}
        secrets = {volume["name"]: volume["secret"]["secretName"] for volume in pod["spec"]["volumes"] if "secret" in volume}
        mounted = {f"{mount['mountPath']}/{Path(file).name}" for mount in container["volumeMounts"]
                   if mount["name"] in secrets for file in generated[secrets[mount["name"]]]}
        for path in [*config["sbi"]["tls"].values(), config["sbi"]["oauth2"]["public_key"], config["keys"][0]["file"]]:
            self.assertIn(path, mounted)
        self.assertEqual(config["threads"], math.ceil(int(container["resources"]["requests"]["cpu"].removesuffix("m")) / 1000))
        self.assertNotIn("replicas", spec["Deployment"])
        for setting in ("runAsUser", "runAsGroup", "fsGroup"):
            self.assertEqual(pod["spec"]["securityContext"][setting], 65532)
        self.assertGreater(pod["spec"]["terminationGracePeriodSeconds"], config["drain_delay"] + LONGEST_DRAIN)
