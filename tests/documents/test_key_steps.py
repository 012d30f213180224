"""Runs the manual's steps that make keys, as they are printed, in a copy of the checkout's files."""

import re
import shutil
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

import yaml
from running import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILES = [file for folder in ("config", "deploy/kubernetes", "docker", "packaging")
         for file in sorted((ROOT / folder).rglob("*.yaml"))]


def blocks(page: Path, language: str) -> list[str]:
    return [textwrap.dedent(block) for block in re.findall(rf"```{language}\n(.*?) *```", page.read_text(), re.DOTALL)]


def steps(page: str, word: str) -> str:
    [block] = [block for block in blocks(ROOT / "docs" / page, "(?:sh|console)") if word in block]
    return block


def is_configuration(text: str) -> bool:
    return re.search(r"^(sbi|gateway|keys|keys_from):", text, re.MULTILINE) is not None


class KeySteps(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for part in ("keys", "docker", "deploy"):
            shutil.copytree(ROOT / part, self.folder / part, ignore=shutil.ignore_patterns("secrets", "[0-9]*.pem"))

    def shell(self, script: str, code: int = 0) -> str:
        result = subprocess.run(["bash", "-eo", "pipefail", "-c", 'sidf() { "$SIDF" "$@"; }\n' + script], cwd=self.folder,
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, code, result.stderr)
        return result.stdout

    def test_my_yaml_is_made_and_survives_a_repetition(self) -> None:
        script = steps("keys.md", "-c my.yaml")
        self.assertIn("ok, 1 key", self.shell(script))
        made = [(self.folder / name).read_text() for name in ("my.yaml", "3.pem")]
        self.shell(script, 2)
        self.assertEqual([(self.folder / name).read_text() for name in ("my.yaml", "3.pem")], made)

    def test_a_key_is_added_to_each_shipped_configuration_and_nothing_else_changes(self) -> None:
        texts = [file.read_text() for file in FILES] + [block for page in PAGES for block in blocks(page, "yaml")]
        shipped = [text for text in texts if is_configuration(text)]
        self.assertGreaterEqual(len(shipped), 10)
        keygen = steps("keys.md", "-c my.yaml").splitlines()[0]
        config, key = self.folder / "my.yaml", self.folder / "3.pem"
        for text in shipped:
            with self.subTest(text):
                key.unlink(missing_ok=True)
                config.write_text(text)
                expected = yaml.safe_load(text)
                taken = [entry["id"] for entry in expected.get("keys") or []]
                free = next(number for number in range(3, 256) if number not in taken)
                self.shell(keygen.replace("--id 3", f"--id {free}"))
                expected["keys"] = [{"id": free, "scheme": "A", "file": str(key.resolve())}, *(expected.get("keys") or [])]
                self.assertEqual(yaml.safe_load(config.read_text()), expected)
                self.assertEqual(re.findall("#.*", config.read_text()), re.findall("#.*", text))

    def test_the_containers_find_their_new_keys_where_they_are_mounted(self) -> None:
        gateway_key, cluster_key = re.findall(r"public key: (\w+)", self.shell(steps("keys.md", "--seen-as")))
        volumes = yaml.safe_load((ROOT / "docker/compose.core.yaml").read_text())["services"]["sidf"]["volumes"]
        [compose_mount] = [volume.split(":")[1] for volume in volumes if volume.startswith("${SIDF_DIR}/keys:")]
        pod = yaml.safe_load((ROOT / "deploy/kubernetes/deployment.yaml").read_text())["spec"]["template"]["spec"]
        [pod_mount] = [mount["mountPath"] for mount in pod["containers"][0]["volumeMounts"] if mount["name"] == "keys"]
        self.shell("sidf keygen --scheme A -o deploy/kubernetes/secrets/1.pem")
        for file, mount, source, public_key in (
                ("docker/gateway.yaml", compose_mount, "keys", gateway_key),
                ("deploy/kubernetes/sidf.yaml", pod_mount, "deploy/kubernetes/secrets", cluster_key)):
            text = (self.folder / file).read_text()
            self.assertIn(f"file: {mount}/3.pem", text)
            keys = yaml.safe_load(text.replace(mount, source))["keys"]
            (self.folder / "mounted.yaml").write_text(yaml.dump({"keys": keys}))
            self.assertIn(public_key, self.shell("sidf keys -c mounted.yaml --id 3"))

    def test_the_post_quantum_steps_give_the_supi_back(self) -> None:
        self.assertEqual(self.shell(steps("post-quantum.md", "keygen")).splitlines()[-1], "imsi-001010123456789")

    def test_no_step_redirects_keygen_into_a_configuration(self) -> None:
        for file in PAGES + FILES:
            self.assertNotRegex(file.read_text(), r"keygen[^\n|]*>", file.name)
