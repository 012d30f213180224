"""The servers, clients and reference measurements that bench/service.py puts together."""

import base64
import json
import os
import re
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

SERVER_CPU, CLIENT_CPU = (str(cpu) for cpu in sorted(os.sched_getaffinity(0))[:2])
KEY_IDS = {"A": 1, "B": 2, "mlkem768": 4, "mlkem768-x25519": 5}
FIRST_IMSI = 1010000000000
DISTINCT_SUCIS = 10000
INSTANCE = "5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50"


def output(*command: str | Path, stdin: bytes = b"") -> bytes:
    result = subprocess.run(command, input=stdin, capture_output=True, check=False)
    if result.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))} failed: {result.stderr.decode()}")
    return result.stdout


def find(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    if match is None:
        raise RuntimeError(f"no {pattern} in: {text}")
    return match[1]


@dataclass(frozen=True)
class Load:
    good_per_second: float
    congested_per_second: float
    wrong: int
    median_us: float
    p99_us: float


@dataclass(frozen=True)
class Server:
    pid: int
    log: str

    def port(self, listener: str = "sbi") -> int:
        return int(find(listener + r" listening on \S+:(\d+)", self.log))

    def memory_mib(self, field: str) -> float:
        return int(find(field + r":\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())) / 1024


class Rig:
    """Fresh keys and distinct SUCIs in a scratch folder, and the programs that use them."""

    def __init__(self, build: Path, folder: Path, seconds: int) -> None:
        self.build = build
        self.folder = folder
        self.seconds = seconds
        self.keys = "keys:\n"
        for scheme, key_id in KEY_IDS.items():
            self.keys += self.sidf("keygen", "--scheme", scheme, "--id", str(key_id), "-o", folder / f"{scheme}.pem")
        (folder / "keys.yaml").write_text(self.keys)
        for scheme in ["null", *KEY_IDS]:
            self.write_sucis(scheme, scheme, increment=True)

    def sidf(self, *arguments: str | Path) -> str:
        return output(self.build / "sidf", *arguments).decode()

    def accepts(self, settings: str) -> bool:
        config = self.folder / "trial.yaml"
        config.write_text(settings)
        return subprocess.run([self.build / "sidf", "check", "-c", config], capture_output=True, check=False).returncode == 0

    @staticmethod
    def many_networks(count: int) -> str:
        """The settings for that many PLMNs with a Profile A key each. That of the SUCIs comes last."""
        plmns = [(f"{200 + n // 100}", f"{n % 100:02}") for n in range(count - 1)] + [("001", "01")]
        return ("home_networks:\n" + "".join(f"  - {{mcc: {mcc}, mnc: {mnc}}}\n" for mcc, mnc in plmns) + "keys:\n" +
                "".join(f"  - {{id: 1, scheme: A, file: A.pem, network: {mcc}-{mnc}}}\n" for mcc, mnc in plmns))

    def write_sucis(self, name: str, scheme: str, increment: bool) -> None:
        sucis = self.sidf("conceal", "-c", self.folder / "keys.yaml", "--scheme", scheme, "-n", str(DISTINCT_SUCIS),
                          f"imsi-{FIRST_IMSI:015}", *(["--increment"] if increment else [])).split()
        lines = (f"{suci} imsi-{FIRST_IMSI + (n if increment else 0):015}\n" for n, suci in enumerate(sucis))
        (self.folder / f"{name}.sucis").write_text("".join(lines))
        (self.folder / f"{name}.json").write_text(json.dumps({"suci": sucis[0]}, separators=(",", ":")))

    def write_forged_sucis(self, name: str, scheme: str) -> None:
        """Changes the last digit of each SUCI's tag, so that the SUCI fails only after its key agreement."""
        sucis = (self.folder / f"{scheme}.sucis").read_text().split()[::2]
        lines = (f"{suci[:-1]}{int(suci[-1], 16) ^ 1:x} INVALID_SCHEME_OUTPUT\n" for suci in sucis)
        (self.folder / f"{name}.sucis").write_text("".join(lines))

    @contextmanager
    def server(self, settings: str = "", sbi: str = "", cpus: str = SERVER_CPU,
               keys: str | None = None, build: Path | None = None) -> Iterator[Server]:
        config, log = self.folder / "sidf.yaml", self.folder / "sidf.log"
        config.write_text(f"sbi: {{listen: 127.0.0.1:0{sbi}}}\n{settings}\n{self.keys if keys is None else keys}")
        command = ["taskset", "-c", cpus, str((build or self.build) / "sidf"), "serve", "-c", str(config)]
        with log.open("w") as sink, subprocess.Popen(command, stderr=sink) as process:
            try:
                while "sbi listening" not in log.read_text() and process.poll() is None:
                    time.sleep(0.01)
                yield Server(process.pid, log.read_text())
            finally:
                process.terminate()

    @contextmanager
    def production(self, token: str, settings: str = "", build: Path | None = None) -> Iterator[Callable[[str, bool], float]]:
        """Serves with all of the production configuration that costs a request time.

        Gives a function that measures a scheme's rate, for a client that does or does not index its token.
        """
        audit, cert, key = (self.folder / name for name in ("audit.jsonl", "tls.crt", "tls.key"))
        sbi = (", tls: {cert: tls.crt, key: tls.key, client_ca: tls.crt, client_names: [udm.example.com]}"
               f", oauth2: {{public_key: nrf.crt, issuer: {INSTANCE}, bind_to_certificate: true}}")
        settings += f"\nhome_networks: [{{mcc: 001, mnc: 01}}]\nrefuse: [uncompressed_points]\naudit: {{file: {audit}}}"

        def rate(scheme: str, index_token: bool) -> float:
            audit.write_bytes(b"")
            return self.load(server.port(), scheme, ca=str(cert), cert=str(cert), key=str(key), token=token,
                             index_token=int(index_token)).good_per_second

        with self.server(settings, sbi, build=build) as server:
            yield rate

    @contextmanager
    def udm(self) -> Iterator[int]:
        """nghttpd on the client's core, with one subscriber's authentication data as a file. Gives its port."""
        data = self.folder / f"udm/nudm-ueau/v1/imsi-{FIRST_IMSI:015}/security-information/generate-auth-data"
        data.parent.mkdir(parents=True, exist_ok=True)
        data.write_text('{"authType":"5G_AKA"}')
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port: int = probe.getsockname()[1]
        command = ["taskset", "-c", CLIENT_CPU, "/usr/sbin/nghttpd", "--no-tls", "-a", "127.0.0.1", "-m", "1000",
                   "-d", str(self.folder / "udm"), str(port)]
        with subprocess.Popen(command) as process:
            try:
                time.sleep(0.3)
                yield port
            finally:
                process.terminate()

    def load(self, port: int, sucis: str, **settings: float | str) -> Load:
        arguments = {"port": port, "file": self.folder / f"{sucis}.sucis", "seconds": self.seconds, **settings}
        pairs = (f"{name}={value}" for name, value in arguments.items())
        load = Load(**json.loads(output("taskset", "-c", CLIENT_CPU, self.build / "sidf_load", *pairs)))
        if load.wrong != 0:
            raise RuntimeError(f"{load.wrong} wrong answers")
        return load

    def h2load(self, port: int, body: str, route: str = "/nudm-ueid/v1/deconceal", connections: int = 4,
               streams: int = 64) -> float:
        text = output("taskset", "-c", CLIENT_CPU, "h2load", "-c", str(connections), "-m", str(streams), "-D",
                      str(self.seconds), "-H", "content-type: application/json", "-d", self.folder / f"{body}.json",
                      f"http://127.0.0.1:{port}{route}").decode()
        find(r"(0 3xx, 0 4xx, 0 5xx)", text)
        return float(find(r"([\d.]+) req/s", text))

    def openssl_speed(self, scheme: str) -> float:
        algorithm = "ecdhp256" if scheme == "B" else "ecdhx25519"
        text = output("taskset", "-c", SERVER_CPU, "openssl", "speed", "-mr", "-seconds", "1", algorithm).decode()
        return float(find(r"^\+F5:\d+:\d+:([\d.]+)", text))

    def stages(self) -> dict[str, float]:
        """The best rate of each stage, in SUCIs a second."""
        report = json.loads(output("taskset", "-c", SERVER_CPU, self.build / "sidf_bench", "--benchmark_format=json",
                                   "--benchmark_repetitions=9", "--benchmark_min_time=0.1",
                                   "--benchmark_enable_random_interleaving=true"))
        rates: dict[str, float] = {}
        for row in report["benchmarks"]:
            if row["run_type"] == "iteration" and "items_per_second" in row:
                rates[row["name"]] = max(rates.get(row["name"], 0), row["items_per_second"])
        return dict(sorted(rates.items()))

    def make_token(self, algorithm: str) -> str:
        """Makes a certificate for both ends of TLS and a key for the NRF, and gives a token as the NRF would issue it."""
        def encoded(octets: bytes) -> bytes:
            return base64.urlsafe_b64encode(octets).rstrip(b"=")

        curve = ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        for name, kind in (("tls", curve), ("nrf", curve if algorithm == "ES256" else ["rsa:2048"])):
            output("openssl", "req", "-x509", "-newkey", *kind, "-nodes", "-subj", f"/CN={name}",
                   "-addext", f"subjectAltName=DNS:udm.example.com,URI:urn:uuid:{INSTANCE}",
                   "-keyout", self.folder / f"{name}.key", "-out", self.folder / f"{name}.crt")
        claims = {"iss": INSTANCE, "sub": INSTANCE, "aud": "UDM", "scope": "nudm-ueid", "exp": int(time.time()) + 3600}
        content = b".".join(encoded(json.dumps(part, separators=(",", ":")).encode())
                            for part in ({"alg": algorithm, "typ": "JWT"}, claims))
        signature = output("openssl", "dgst", "-sha" + algorithm[2:], "-sign", self.folder / "nrf.key", stdin=content)
        if algorithm == "ES256":
            parsed = output("openssl", "asn1parse", "-inform", "DER", stdin=signature).decode()
            signature = b"".join(bytes.fromhex(half.zfill(64)) for half in re.findall(r"INTEGER\s*:(\w+)", parsed))
        return (content + b"." + encoded(signature)).decode()
