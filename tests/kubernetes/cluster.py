"""A real Kubernetes API server on loopback, with no nodes, and a mock UDM."""

import contextlib
import json
import secrets
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from running import eventually, started

# It answers every request with an authentication vector's type and the path that it was asked for.
UDM = """
const http2 = require('http2'), {readFileSync} = require('fs'), tls = process.argv[1];
const answer = (request, response) => request.resume().on('end', () => {
  response.setHeader('content-type', 'application/json');
  response.end(JSON.stringify({authType: '5G_AKA', asked: request.url}));
});
const server = !tls ? http2.createServer(answer) : http2.createSecureServer({requestCert: true,
  key: readFileSync(`${tls}/tls.key`), cert: readFileSync(`${tls}/tls.crt`), ca: readFileSync(`${tls}/ca.crt`)}, answer);
server.listen(0, '127.0.0.1', () => console.error(`127.0.0.1:${server.address().port}`));
"""


@contextlib.contextmanager
def mock_udm(tls_folder=""):
    """Gives its address. With a folder of tls.crt, tls.key and ca.crt, it demands mutual TLS."""
    with tempfile.TemporaryDirectory() as folder, started(["node", "-e", UDM, tls_folder], log := Path(folder, "log")):
        yield eventually(lambda: log.read_text().strip())


def free_ports(count):
    with contextlib.ExitStack() as probes:
        return [probes.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def kubeconfig(port, ca, token, namespace):
    return json.dumps({
        "apiVersion": "v1", "kind": "Config", "current-context": "test",
        "clusters": [{"name": "test", "cluster": {"server": f"https://127.0.0.1:{port}", "certificate-authority": str(ca)}}],
        "users": [{"name": "test", "user": {"token": token}}],
        "contexts": [{"name": "test", "context": {"cluster": "test", "user": "test", "namespace": namespace}}]})


@contextlib.contextmanager
def api_server():
    """Gives a function that makes a namespace under the `restricted` policy, and returns a kubeconfig file for it."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        etcd_port, peer_port, port = free_ports(3)
        etcd, peer, token = f"http://127.0.0.1:{etcd_port}", f"http://127.0.0.1:{peer_port}", secrets.token_hex()
        (folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
        subprocess.run(["openssl", "genrsa", "-out", folder / "accounts.key", "2048"], check=True, capture_output=True)
        stack.enter_context(started(
            ["etcd", f"--data-dir={folder}/etcd", f"--listen-client-urls={etcd}", f"--advertise-client-urls={etcd}",
             f"--listen-peer-urls={peer}", f"--initial-advertise-peer-urls={peer}", f"--initial-cluster=default={peer}"],
            folder / "etcd.log"))
        # No controller runs, so there are no service accounts to admit pods with, and no endpoints to keep.
        server = stack.enter_context(started(
            ["kube-apiserver", f"--etcd-servers={etcd}", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1",
             f"--secure-port={port}", f"--cert-dir={folder}", f"--token-auth-file={folder}/tokens.csv",
             "--authorization-mode=RBAC", "--service-cluster-ip-range=10.96.0.0/24", "--service-account-issuer=test",
             f"--service-account-key-file={folder}/accounts.key", f"--service-account-signing-key-file={folder}/accounts.key",
             "--disable-admission-plugins=ServiceAccount", "--endpoint-reconciler-type=none"], log := folder / "server.log"))

        def config_for(namespace):
            file = folder / f"{namespace}.kubeconfig"
            file.touch(0o600)
            file.write_text(kubeconfig(port, folder / "apiserver.crt", token, namespace))
            return str(file)

        def new_namespace():
            name = f"test-{secrets.token_hex(4)}"
            namespace = {"apiVersion": "v1", "kind": "Namespace",
                         "metadata": {"name": name, "labels": {"pod-security.kubernetes.io/enforce": "restricted"}}}
            subprocess.run(["kubectl", "--kubeconfig", config_for(name), "create", "-f", "-"], input=json.dumps(namespace),
                           text=True, check=True, stdout=subprocess.DEVNULL)
            return config_for(name)

        # On a loaded machine the server can take minutes to start.
        deadline = time.monotonic() + 600
        while subprocess.run(["kubectl", "--kubeconfig", config_for("default"), "get", "--raw=/readyz"],
                             capture_output=True).returncode != 0:
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()[-4000:]
            time.sleep(1)
        yield new_namespace
