"""Runs docs/kubernetes.md word for word against a real API server. stand-ins/kubectl does the work of a node.

The commands that change a core's own release are left out, since those charts are not in this repository.
"""

import base64
import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest.mock
from pathlib import Path

import yaml
from cluster import api_server, free_ports, mock_udm
from guide import run_guide
from running import ROOT

CHART = ROOT / "deploy/helm/sidf"
NRF_ID, UDM_ID = "0b1c2d3e-8f3b-4d0a-9d57-5c1f0c1e4f50", "5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50"
SUPI = "imsi-001010123456789"
PROFILE_A_KEY = "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"


def base64url(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


class Cluster(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.new_namespace = staticmethod(cls.enterClassContext(api_server()))
        cls.udm = cls.enterClassContext(mock_udm())

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(unittest.mock.patch.dict(
            "os.environ", KUBECONFIG=self.new_namespace(), UDM=self.udm, chart=str(CHART), repository="my/sidf", nrf_id=NRF_ID))

    def shell(self, script):
        result = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def follow(self, section, leave_out=(), ports=()):
        return run_guide("kubernetes.md", self.folder, section=section, leave_out=leave_out, ports=ports)

    def get(self, name):
        return json.loads(self.shell(f"kubectl get {name} -o json"))

    def key_ids(self):
        keys = json.loads(self.shell("kubectl exec deployment/sidf -- sidf keys -c /etc/sidf/sidf.yaml --format json"))
        return sorted(key["id"] for key in keys["keys"])

    def add_core_config(self, name, file, content):
        (self.folder / file).write_text(yaml.safe_dump(content))
        self.shell(f"kubectl create configmap {name} --from-file={file}")

    def prove_gateway(self, port, supi):
        os.environ.update(port=port, supi=supi, network="5G:mnc001.mcc001.3gppnetwork.org")
        answer = json.loads(self.follow("## Prove the gateway", ports=[17777]))
        self.assertEqual(answer["supi"], supi)
        self.assertEqual(answer["asked"], f"/nudm-ueau/v1/{supi}/security-information/generate-auth-data")

    def make_production_files(self):
        """Follows steps 1 and 2 of the API, and adds an NRF's key."""
        self.follow("## The API", leave_out=["helm install", "curl"])
        self.shell("openssl genrsa -out nrf.key 2048; openssl pkey -in nrf.key -pubout -out nrf.pem")

    def token(self, scope):
        claims = {"iss": NRF_ID, "sub": UDM_ID, "aud": "UDM", "scope": scope, "exp": int(time.time()) + 3600}
        signed = ".".join(base64url(json.dumps(part).encode()) for part in ({"alg": "RS256", "typ": "JWT"}, claims))
        signature = subprocess.check_output(["openssl", "dgst", "-sha256", "-sign", self.folder / "nrf.key"], input=signed.encode())
        return f"{signed}.{base64url(signature)}"

    def assert_only_a_token_gets_the_supi(self, service_port, scope, path):
        [port] = free_ports(1)
        without, with_token = map(json.loads, self.shell(f"""
            suci=$(kubectl exec deployment/sidf -- sidf conceal -c /etc/sidf/sidf.yaml --key-id 1 {SUPI})
            kubectl port-forward service/sidf {port}:{service_port} >/dev/null &
            trap 'kill $!' EXIT
            for header in x-nothing:1 'authorization: Bearer {self.token(scope)}'; do
              curl -s --retry 8 --retry-connrefused --cacert secrets/tls/ca.crt --cert udm.crt --key udm.key -w '\\n' \\
                -H "$header" -H content-type:application/json -d '{{"suci":"'$suci'"}}' "https://127.0.0.1:{port}/{scope}/v1/{path}"
            done""").splitlines())
        self.assertEqual((without["status"], with_token.get("supi")), (401, SUPI), with_token)

    def test_the_first_steps_find_the_chart(self):
        with unittest.mock.patch.dict("os.environ", HOME=str(self.folder)):
            run_guide("kubernetes.md", ROOT, section="## Before you start", leave_out=["docker "])
        self.assertEqual((self.folder / "sidf-cluster").stat().st_mode & 0o777, 0o700)

    def test_the_gateway_serves_open5gs_with_its_config_map_and_the_keys_of_its_image(self):
        (self.folder / "hnet").mkdir()
        shutil.copy(ROOT / "keys/test-profile-a.pem", self.folder / "hnet/curve25519-1.key")
        hnet = [{"id": 1, "scheme": 1, "key": "/opt/open5gs/etc/open5gs/hnet/curve25519-1.key"}]
        self.add_core_config("open5gs-udm", "udm.yaml", {"udm": {"hnet": hnet}})
        self.follow("## In front of Open5GS", leave_out=["deployment/open5gs-udm", "$core_chart"])
        self.prove_gateway("7777", "imsi-999700000000001")

    def test_the_gateway_serves_free5gc_with_its_config_map_and_refuses_its_keys_unless_waived(self):
        self.add_core_config("free5gc-helm-free5gc-udm-configmap", "udmcfg.yaml",
                             {"configuration": {"SuciProfile": [{"ProtectionScheme": 1, "PrivateKey": PROFILE_A_KEY}]}})
        self.follow("## In front of free5GC", leave_out=["$core_chart", "mongosh"])
        self.prove_gateway("8080", "imsi-208930000000001")
        self.shell('helm upgrade sidf "$chart" -f values.yaml --set allowTestKeys=false')
        self.assertIn("published test keys", self.shell("! kubectl rollout status deployment/sidf 2>&1"))

    def test_the_api_is_installed_gets_a_new_key_and_is_upgraded_and_rolled_back(self):
        self.follow("## The API", ports=[17777])
        first = self.get("deployment/sidf")["spec"]["template"]
        self.follow("## Rotate a key")
        self.assertEqual(self.key_ids(), [2])
        self.assertEqual(list(self.get("secret/sidf-keys")["data"]), ["2.pem"])
        rotated = self.get("deployment/sidf")["spec"]["template"]
        self.assertNotEqual(rotated, first, "the pods would not be replaced")

        run_guide("backup.md", ROOT, section="### Kubernetes", leave_out=["helm rollback"])
        self.assertEqual(self.get("deployment/sidf")["spec"]["template"]["spec"]["containers"][0]["image"], "my/sidf:0.2.0")
        run_guide("backup.md", ROOT, section="### Kubernetes", leave_out=["helm upgrade"])
        self.assertEqual(self.get("deployment/sidf")["spec"]["template"], rotated)

    def test_both_roles_serve_with_mutual_tls_and_tokens_on_every_side(self):
        self.make_production_files()
        guarded = {"enabled": True, "tls": {"secret": "sidf-tls", "clientNames": ["udm"]},
                   "oauth2": {"secret": "sidf-nrf", "issuer": NRF_ID, "bindToCertificate": True}}
        upstream = {"upstream": "https://udm", "upstreamTls": {"secret": "sidf-tls", "mutual": True}}
        (self.folder / "both.yaml").write_text(json.dumps({"api": guarded, "gateway": guarded | upstream}))
        os.environ["UDM"] = self.enterContext(mock_udm(self.folder / "secrets/tls"))
        self.shell("""for name in keys tls; do kubectl create secret generic sidf-$name --from-file=secrets/$name; done
            kubectl create secret generic sidf-nrf --from-file=nrf.pem
            helm install sidf "$chart" -f "$chart/examples/api.yaml" -f both.yaml --set autoscaling.enabled=true
            kubectl rollout status deployment/sidf""")
        self.assert_only_a_token_gets_the_supi(7777, "nudm-ueid", "deconceal")
        self.assert_only_a_token_gets_the_supi(7778, "nudm-ueau", "$suci/security-information/generate-auth-data")

    def test_the_plain_manifests_serve_get_a_new_key_and_lose_only_the_old_secret(self):
        self.make_production_files()
        self.follow("## Plain manifests")
        self.assertEqual(self.key_ids(), [1, 2])
        self.assertEqual(self.get("deployment/sidf")["spec"]["template"]["spec"]["containers"][0]["image"][:8], "my/sidf:")
        self.assertEqual([secret["metadata"]["name"].rsplit("-", 1)[0] for secret in self.get("secrets")["items"]],
                         ["sidf-keys", "sidf-nrf", "sidf-tls"])
        self.assert_only_a_token_gets_the_supi(7777, "nudm-ueid", "deconceal")
