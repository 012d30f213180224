import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import jsonschema
import yaml
from running import KEYS, ROOT, SUCI, curl, eventually, serving

TEXT = (ROOT / "openapi/sidf.yaml").read_text()
API = yaml.safe_load(TEXT)
DECONCEAL = "/nudm-ueid/v1/deconceal"
LISTENERS = "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0, api: true}\n"


def resolved(node):
    """Follows references, and closes each object, so that a member the description lacks is an error too."""
    if isinstance(node, list):
        return [resolved(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, section, kind, name = node["$ref"].split("/")
        return resolved(API[section][kind][name])
    closed = {"additionalProperties": False} if node.get("type") == "object" else {}
    return {**{key: resolved(value) for key, value in node.items()}, **closed}


def nodes_of(node):
    yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from nodes_of(child)


def causes_in_source():
    """The literals such as "USER_NOT_FOUND". The gateway's own errors and the NRF's words are no part of this API."""
    files = [file for folder in ("report", "server") for file in (ROOT / "src" / folder).rglob("*.[ch]pp")
             if file.parent.name not in ("gateway", "nrf")]
    return {cause for file in files for cause in re.findall(r'(?<!getenv\()"([A-Z]+(?:_[A-Z]+)+)"', file.read_text())}


class OpenApi(unittest.TestCase):
    def ask(self, port, path, *options, described_as=None):
        """Validates the answer against the description, and gives its status."""
        status, headers, body = curl(port, path, *options)
        (operation,) = API["paths"][path].values()
        response = resolved(operation["responses"][described_as or str(status)])
        media_type = headers["content-type"].split(";")[0]
        content = json.loads(body) if media_type.endswith("json") else body
        jsonschema.Draft4Validator(response["content"][media_type]["schema"]).validate(content)
        for name in response.get("headers", {}):
            self.assertIn(name.lower(), headers)
        return status

    def test_is_valid_openapi_3_0(self):
        schema = yaml.safe_load(Path("/usr/share/openapi-specification/schemas/v3.0/schema.yaml").read_text())
        jsonschema.Draft4Validator(schema).validate(API)

    def test_every_object_has_a_name_for_generators(self):
        named = [id(schema) for schema in API["components"]["schemas"].values()]
        objects = [node for node in nodes_of(API) if isinstance(node, dict) and node.get("type") == "object"]
        self.assertGreater(len(objects), 10)
        self.assertEqual([node for node in objects if id(node) not in named], [])

    def test_the_causes_are_those_of_the_source_and_each_is_explained(self):
        causes = API["components"]["schemas"]["Cause"]["enum"]
        self.assertCountEqual(causes, causes_in_source())
        for explanations in (json.dumps(API["components"]["responses"]), (ROOT / "docs/api.md").read_text()):
            self.assertEqual([cause for cause in causes if cause not in explanations], [])

    def test_the_answers_to_all_vectors_fit(self):
        files = [json.loads(file.read_text()) for file in ROOT.glob("tests/vectors/*.json")]
        cases = [case for file in files for case in file["cases"]]
        with serving(LISTENERS + "keys: " + json.dumps([key for file in files for key in file["keys"]])) as (_, ports):
            for case in cases:
                options = "--http2-prior-knowledge", "-d", json.dumps({"suci": case["suci"]})
                self.assertEqual(self.ask(ports["sbi"], DECONCEAL, *options), case.get("status", 200), case["name"])
                self.assertEqual(self.ask(ports["sbi"], "/sidf/v1/inspect", *options), 400 if case.get("status") == 400 else 200)
            batch = json.dumps({"sucis": [case["suci"] for case in cases]})
            self.assertEqual(self.ask(ports["ops"], "/sidf/v1/deconceal-batch", "-d", batch), 200)
            for path, operations in API["paths"].items():
                if "get" in operations:
                    self.assertEqual(self.ask(ports["ops"], path), 200)
            self.assertEqual(curl(ports["ops"], "/openapi.yaml")[2], TEXT)

    def test_pastes_keys_for_any_id_and_browsers_fit(self):
        with serving(LISTENERS + KEYS.replace("id: 1", "id: any")) as (_, ports):
            self.assertEqual(self.ask(ports["ops"], "/sidf/v1/inspect", "-d", json.dumps({"suci": f"UE [{SUCI}]"})), 200)
            self.assertEqual(self.ask(ports["ops"], "/sidf/v1/keys"), 200)
            self.assertEqual(self.ask(ports["ops"], "/sidf/v1/keys", "-H", "Origin: http://other.example"), 403)

    def test_the_other_refusals_fit(self):
        body = json.dumps({"suci": SUCI})
        with serving(LISTENERS + KEYS + "home_networks: [{realm: x}]\ndrain_delay: 60") as (process, ports):
            for status, options in ((404, ["-d", body]), (400, ["-d", "{}"]), (405, []), (413, ["-d", " " * 70000]),
                                    (415, ["-d", body, "-H", "content-type: text/plain"])):
                self.assertEqual(self.ask(ports["ops"], DECONCEAL, *options), status)
            self.assertEqual(self.ask(ports["ops"], DECONCEAL, "-H", "x: " + "x" * 40000, described_as="4XX"), 431)
            process.terminate()
            eventually(lambda: self.ask(ports["ops"], "/readyz") == 503)
        with tempfile.NamedTemporaryFile() as key:
            subprocess.run(["openssl", "pkey", "-in", ROOT / "keys/test-profile-b.pem", "-pubout", "-out", key.name], check=True)
            with serving(f"sbi: {{listen: 127.0.0.1:0, oauth2: {{public_key: {key.name}}}}}") as (_, ports):
                self.assertEqual(self.ask(ports["sbi"], "/sidf/v1/keys", "--http2-prior-knowledge"), 401)
