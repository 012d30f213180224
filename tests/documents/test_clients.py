import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
import unittest
from pathlib import Path

from guide import run_guide
from running import KEYS, ROOT, SUCI, curl, eventually, serving

EXAMPLE = ROOT / "examples/client.mjs"
SUPI = "imsi-274012001002086\n"
LISTENERS = "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\n"


def metric(ports, series):
    found = re.search(rf"^{re.escape(series)} (\d+)", curl(ports["ops"], "/metrics")[2], re.MULTILINE)
    return int(found[1]) if found else 0


def responses(ports, status):
    return metric(ports, f'sidf_responses_total{{listener="sbi",status="{status}"}}')


def connections(ports):
    return metric(ports, 'sidf_connections{listener="sbi"}')


@contextlib.contextmanager
def example(origin, **variables):
    with subprocess.Popen(["node", EXAMPLE, origin], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1,
                          stderr=subprocess.STDOUT, env=os.environ | variables) as client:
        try:
            yield client
        finally:
            client.kill()


def ask(client, suci=SUCI):
    print(suci, file=client.stdin)
    return client.stdout.readline()


class Clients(unittest.TestCase):
    def test_the_guide_works_word_for_word(self):
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(EXAMPLE, folder)
            run_guide("clients.md", folder, ports=(7777, 8080))

    def test_the_example_goes_on_after_goaway_and_does_not_retry_a_refusal(self):
        with (serving(LISTENERS + KEYS + "limits: {idle_timeout: 1}") as (_, ports),
              example(f"http://127.0.0.1:{ports['sbi']}") as client):
            self.assertEqual(ask(client), SUPI)
            eventually(lambda: connections(ports) == 0)
            self.assertEqual(ask(client), SUPI)
            self.assertIn("INVALID_SCHEME_OUTPUT", ask(client, SUCI[:-1] + "0"))
            self.assertEqual(responses(ports, 403), 1)

    def test_the_example_retries_a_503(self):
        with (serving(LISTENERS + KEYS + "limits: {connections: 1, request_timeout: 60}") as (_, ports),
              example(f"http://127.0.0.1:{ports['sbi']}") as client):
            with socket.create_connection(("127.0.0.1", int(ports["sbi"]))):
                eventually(lambda: connections(ports) == 1)
                print(SUCI, file=client.stdin)
                eventually(lambda: responses(ports, 503) > 0)
            self.assertEqual(client.stdout.readline(), SUPI)

    def test_the_example_gives_up_on_connections_that_keep_breaking(self):
        with socket.create_server(("127.0.0.1", 0)) as server, example(f"http://127.0.0.1:{server.getsockname()[1]}") as client:
            server.settimeout(60)
            print(SUCI, file=client.stdin)
            for _ in range(4):
                server.accept()[0].close()
            self.assertIn("Error", client.communicate(timeout=60)[0])
            self.assertEqual(client.returncode, 1)

    def test_the_example_sends_its_certificate_and_its_token(self):
        with tempfile.TemporaryDirectory() as folder:
            cert, key = str(Path(folder, "cert.pem")), str(Path(folder, "key.pem"))
            subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "group:P-256", "-noenc", "-subj", "/CN=sidf",
                            "-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key], check=True, capture_output=True)
            sbi = {"listen": "127.0.0.1:0", "tls": {"cert": cert, "key": key, "client_ca": cert}, "oauth2": {"public_key": cert}}
            with (serving(f"sbi: {json.dumps(sbi)}\n{KEYS}") as (_, ports),
                  example(f"https://127.0.0.1:{ports['sbi']}", SIDF_CA=cert, SIDF_CERT=cert, SIDF_KEY=key, SIDF_TOKEN="a.b.c") as client):
                # Only a client that has passed the handshake and sent a token can get this answer.
                self.assertIn("TOKEN_INVALID", ask(client))
