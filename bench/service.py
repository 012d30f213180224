"""Measures the service and prints the tables of docs/performance.md. Run it through scripts/bench."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from rig import CLIENT_CPU, FIRST_IMSI, SERVER_CPU, Rig, find, output

ROUNDS = 5
# Where the margin is less than a shared machine's noise, the median of this many pairs counts.
PAIRS = 11
CLASSICAL = ("A", "B")


def schemes_on(backend: str) -> Sequence[str]:
    """lib25519 leaves P-256 to OpenSSL."""
    return ("A",) if backend == "lib25519" else CLASSICAL


def gateway_to(udm: int) -> str:
    return f"gateway: {{listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:{udm}'}}"


def best_of_each(*measurements: Callable[[], float]) -> list[float]:
    """Takes turns, so that a noisy moment costs no side of a ratio more than another."""
    rounds = [[measure() for measure in measurements] for _ in range(ROUNDS)]
    return [max(values) for values in zip(*rounds)]


def print_table(title: str, heads: Sequence[str], rows: dict[str, list[str]]) -> None:
    print(f"\n| {title} | {' | '.join(heads)} |\n|{'---|' * (len(heads) + 1)}")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


class Report:
    def __init__(self, rig: Rig, plot: Path | None) -> None:
        self.rig = rig
        self.plot = plot

    def backends(self) -> dict[str, str]:
        """The setting for each back end that this build and CPU can run, by the name that the service gives it."""
        with self.rig.server() as server:
            fastest = find(r"back end (\w+)", server.log)
        slower = [name for name in ("lib25519", "openssl") if name != fastest and self.rig.accepts(f"crypto_backend: {name}")]
        return {fastest: "", **{name: f"crypto_backend: {name}" for name in slower}}

    def rate(self, port: int, sucis: str, **settings: float | str) -> float:
        return self.rig.load(port, sucis, **settings).good_per_second

    def median(self, port: int, sucis: str, **settings: float | str) -> float:
        runs = (self.rig.load(port, sucis, connections=1, streams=1, seconds=1, **settings) for _ in range(ROUNDS))
        return min(run.median_us for run in runs)

    def one_core(self, scheme: str, ports: dict[str, int]) -> dict[str, float]:
        """Prints a profile's table, from a server for each back end. Gives the rates for the plot."""
        rig = self.rig
        *rates, bare = best_of_each(*(partial(self.rate, port, scheme) for port in ports.values()),
                                    *(partial(rig.h2load, port, scheme) for port in ports.values()),
                                    partial(rig.openssl_speed, scheme))
        rows, bars = {}, {}
        for (backend, port), distinct, repeated in zip(ports.items(), rates, rates[len(ports):]):
            added_us = self.median(port, scheme) - self.median(port, "null")
            p99_us = min(rig.load(port, scheme, rate=distinct / 2, streams=1000).p99_us for _ in range(ROUNDS))
            rows[backend] = [f"{distinct:,.0f}", f"{distinct / bare:.2f}", f"{repeated / bare:.2f}",
                             f"{added_us * bare / 1e6:.2f}", f"{p99_us:,.0f} µs"]
            bars[f"sidf on {backend}"] = distinct
        print_table(f"Profile {scheme}", ["requests/s", "÷ `openssl speed`", "the same with h2load",
                                          "a lone request ÷ one operation", "p99 at half load"],
                    {**rows, "`openssl speed`": [f"{bare:,.0f}", "", "", "", ""]})
        return {**bars, "openssl speed": bare}

    def throughput(self) -> None:
        bars: dict[str, list[float]] = {}
        with ExitStack() as servers:
            ports = {backend: servers.enter_context(self.rig.server(setting)).port()
                     for backend, setting in self.backends().items()}
            for column, scheme in enumerate(CLASSICAL):
                able = {backend: port for backend, port in ports.items() if scheme in schemes_on(backend)}
                for name, rate in self.one_core(scheme, able).items():
                    bars.setdefault(name, [0.0] * len(CLASSICAL))[column] = rate
        if self.plot:
            self.draw(bars, self.plot)

    @staticmethod
    def draw(bars: dict[str, list[float]], file: Path) -> None:
        data = "".join(f'"Profile {scheme}" ' + " ".join(str(rates[i] / 1000) for rates in bars.values()) + "\n"
                       for i, scheme in enumerate(CLASSICAL))
        columns = ", ".join(f'$rates using {i + 2}:xtic(1) title "{name}"' for i, name in enumerate(bars))
        output("gnuplot", stdin=f"""$rates << END\n{data}END
            set terminal svg size 640,360 noenhanced background "white"; set output "{file}"
            set style data histograms; set style fill solid 0.8; set yrange [0:*]; set xrange [-0.6:1.6]; set grid y
            set title "One core, HTTP/2 included"; set ylabel "thousands a second"
            plot {columns}""".encode())

    def stages(self) -> None:
        rates = self.rig.stages()
        print_table("stage", ["µs a SUCI"], {f"`{name}`": [f"{1e6 / rate:.2f}"] for name, rate in rates.items()})
        pairs = [(f"library/{scheme}", f"bare_crypto_mb/{scheme}") for scheme in CLASSICAL]
        pairs += [("decompress/ours", "decompress/openssl"), ("mlkem/ours", "mlkem/openssl")]
        print_table("rates", ["ratio"],
                    {f"`{ours}` ÷ `{other}`": [f"{rates[ours] / rates[other]:.2f}"] for ours, other in pairs
                     if other in rates})

    def post_quantum(self) -> None:
        rows = {}
        with self.rig.server() as server:
            for scheme in ("mlkem768", "mlkem768-x25519"):
                bare, rate = best_of_each(partial(self.rig.openssl_speed, "A"), partial(self.rate, server.port(), scheme))
                rows[f"`{scheme}`"] = [f"{rate:,.0f}", f"{rate / bare:.2f}"]
            print_table("ML-KEM " + find("ML-KEM ([^;]+)", server.log), ["requests/s", "÷ `openssl speed ecdhx25519`"], rows)

    def cores(self) -> None:
        rig = self.rig
        sucis = (rig.folder / "A.sucis").read_text().split()[:2000:2]
        (rig.folder / "batch.json").write_text(json.dumps({"sucis": sucis}))
        runs: dict[str, Callable[[int], float]] = {
            "Profile A, 4 connections": lambda port: rig.h2load(port, "A"),
            "Profile B, 4 connections": lambda port: rig.h2load(port, "B"),
            "Profile A, 1 connection": lambda port: rig.h2load(port, "A", connections=1, streams=256),
            "Profile B, 1 connection": lambda port: rig.h2load(port, "B", connections=1, streams=256),
            "Profile A in batches of 1,000, 1 connection":
                lambda port: 1000 * rig.h2load(port, "batch", "/sidf/v1/deconceal-batch", connections=1, streams=4),
        }
        rows = {}
        with rig.server() as one, rig.server(cpus=f"{SERVER_CPU},{CLIENT_CPU}") as two:
            for name, run in runs.items():
                single, double = best_of_each(partial(run, one.port()), partial(run, two.port()))
                rows[name] = [f"{double:,.0f}", f"{double / single:.2f}"]
        print_table("two cores, one shared with h2load", ["SUCIs/s", "÷ one core"], rows)

    def memory(self) -> None:
        rows = {}
        for connections in (10, 100, 1000):
            with self.rig.server() as server:
                self.rig.load(server.port(), "A", connections=connections, streams=8)
                rows[f"peak at {connections:,} connections of 8 streams"] = [f"{server.memory_mib('VmHWM'):.1f}"]
        with self.rig.server() as server:
            self.rig.load(server.port(), "A", connections=100, streams=64)
            rows["peak at 100 connections of 64 streams"] = [f"{server.memory_mib('VmHWM'):.1f}"]
        with self.rig.server() as server:
            for name, requests in (("100,000", 100_000), ("5 million more", 5_000_000)):
                self.rig.load(server.port(), "A", requests=requests, seconds=3600)
                rows[f"after {name} requests"] = [f"{server.memory_mib('VmRSS'):.1f}"]
        print_table("resident memory", ["MiB"], rows)

    def overload(self) -> None:
        rows = {}
        for backend, setting in self.backends().items():
            with self.rig.server(setting) as server:
                for scheme in schemes_on(backend):
                    shares, refusals = [], []
                    for _ in range(PAIRS):
                        peak = self.rate(server.port(), scheme)
                        flood = self.rig.load(server.port(), scheme, rate=5 * peak, connections=10, streams=4096)
                        shares.append(flood.good_per_second / peak)
                        refusals.append(flood.congested_per_second)
                    rows[f"Profile {scheme} on {backend}"] = [f"{statistics.median(shares):.2f}",
                                                           f"{min(shares):.2f} to {max(shares):.2f}",
                                                           f"{statistics.median(refusals):,.0f}"]
        print_table("offered five times the peak", ["good answers ÷ peak", "range", "503s a second"], rows)

    def forged(self) -> None:
        rows = {}
        for backend, setting in self.backends().items():
            with self.rig.server(setting) as server:
                for scheme in schemes_on(backend):
                    self.rig.write_forged_sucis("forged", scheme)
                    valid, forged = best_of_each(partial(self.rate, server.port(), scheme),
                                                 partial(self.rate, server.port(), "forged", status=403))
                    rows[f"Profile {scheme} on {backend}"] = [f"{forged:,.0f}", f"{forged / valid:.2f}"]
        print_table("SUCIs with a wrong tag", ["refusals a second", "÷ valid SUCIs"], rows)

    def tls(self) -> None:
        rig = self.rig
        rows = {}
        for algorithm in ("ES256", "RS256"):
            token = rig.make_token(algorithm)
            secured = ", tls: {cert: tls.crt, key: tls.key}, oauth2: {public_key: nrf.crt}"
            with rig.server() as plain, rig.server(sbi=secured) as secure:
                rates = [best_of_each(partial(self.rate, plain.port(), scheme),
                                      partial(self.rate, secure.port(), scheme, ca=str(rig.folder / "tls.crt"), token=token))
                         for scheme in CLASSICAL]
            rows[f"{algorithm}, {len(token)} characters"] = [f"{tls / cleartext:.2f}" for cleartext, tls in rates]
        print_table("TLS 1.3 and a token ÷ cleartext", ["Profile A", "Profile B"], rows)

    def audit(self) -> None:
        file = self.rig.folder / "audit.jsonl"

        def audited_rate(port: int, scheme: str) -> float:
            file.write_bytes(b"")
            return self.rate(port, scheme)

        with self.rig.server() as plain, self.rig.server(f"audit: {{file: {file}}}") as audited:
            rates = [best_of_each(partial(self.rate, plain.port(), scheme), partial(audited_rate, audited.port(), scheme))
                     for scheme in CLASSICAL]
        print_table("throughput", ["Profile A", "Profile B"],
                    {"with `audit.file` ÷ without": [f"{recorded / bare:.2f}" for bare, recorded in rates]})

    def production(self) -> None:
        rig = self.rig
        token = rig.make_token("RS256")
        rows: dict[str, list[str]] = {}
        for backend, setting in self.backends().items():
            with rig.server(setting) as plain, rig.production(token, setting) as production_rate:
                cases = {f"Profile {scheme} on {backend}": scheme for scheme in schemes_on(backend)}
                for name, scheme in (cases if rows else {"null scheme": "null", **cases}).items():
                    bare, *secured = best_of_each(partial(self.rate, plain.port(), scheme),
                                                  partial(production_rate, scheme, True), partial(production_rate, scheme, False))
                    rows[name] = [f"{bare:,.0f}", *(f"{rate:,.0f} ({rate / bare:.2f})" for rate in secured)]
        print_table("requests/s", ["cleartext", "production, token indexed", "production, token sent in full"], rows)

    def against(self, other: Path) -> None:
        """Compares this build's service with another's."""
        rig = self.rig
        token = rig.make_token("RS256")
        rig.write_sucis("one-subscriber", "A", increment=False)
        loads: dict[str, list[Callable[[], float]]] = defaultdict(list)
        with rig.udm() as udm, ExitStack() as servers:
            for build in (rig.build, other):
                server = servers.enter_context(rig.server(gateway_to(udm), build=build))
                for scheme in ("null", *CLASSICAL, "mlkem768-x25519"):
                    loads[scheme].append(partial(self.rate, server.port(), scheme))
                loads["A through the gateway"].append(partial(self.rate, server.port("gateway"), "one-subscriber", ueau=1))
                loads["A in production"].append(partial(servers.enter_context(rig.production(token, build=build)), "A", False))
            rows = {}
            for name, (ours, theirs) in loads.items():
                ratios = [ours() / theirs() for _ in range(PAIRS)]
                rows[name] = [f"{statistics.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}"]
        print_table("requests/s", ["this build ÷ the other", "range"], rows)

    def networks(self) -> None:
        rig = self.rig
        rows = {}
        with rig.server(rig.many_networks(1), keys="") as one:
            for count in (1000, 5000):
                config = rig.many_networks(count) + "ops: {listen: 127.0.0.1:0}"
                start = time.monotonic()
                with rig.server(config, keys="") as many:
                    started = time.monotonic()
                    scrape = output("curl", "-sSf", "-o", "/dev/null", "-w", "%{time_total}", f"127.0.0.1:{many.port('ops')}/metrics")
                    rates = [best_of_each(partial(self.rate, one.port(), scheme), partial(self.rate, many.port(), scheme))
                             for scheme in ("null", "A")]
                rows[f"{count:,}"] = [*(f"{crowded / alone:.2f}" for alone, crowded in rates),
                                      f"{started - start:.2f} s", f"{float(scrape) * 1000:.1f} ms"]
        print_table("home networks with a key each", ["null scheme ÷ one network", "Profile A ÷ one network", "start", "scrape"], rows)

    def gateway(self) -> None:
        rig = self.rig
        rig.write_sucis("one-subscriber", "A", increment=False)
        (rig.folder / "supi.sucis").write_text(f"imsi-{FIRST_IMSI:015} 5G_AKA\n")
        with rig.udm() as udm, rig.server(gateway_to(udm)) as server:
            direct = self.median(udm, "supi", ueau=1)
            rows = {"straight to the upstream": [f"{direct:.0f}", "", f"{self.rate(udm, 'supi', ueau=1):,.0f}"]}
            for name, sucis in (("through the gateway, a SUPI", "supi"), ("through the gateway, Profile A", "one-subscriber")):
                median = self.median(server.port("gateway"), sucis, ueau=1)
                rows[name] = [f"{median:.0f}", f"{median - direct:.0f}", f"{self.rate(server.port('gateway'), sucis, ueau=1):,.0f}"]
        print_table("generate-auth-data", ["median µs", "added µs", "requests/s"], rows)

    def scan(self) -> None:
        print(flush=True)
        subprocess.run([sys.executable, "-B", Path(__file__).with_name("scan.py"), "--sidf", self.rig.build / "sidf"], check=True)


def main() -> None:
    sections = ["throughput", "production", "stages", "post_quantum", "cores", "memory", "overload", "forged", "tls",
                "audit", "networks", "gateway", "scan"]
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=sections, default=sections)
    parser.add_argument("--seconds", type=int, default=2, help="for each load")
    parser.add_argument("--plot", type=Path, help="an SVG file to draw the throughput in")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--against", type=Path, metavar="BUILD", help="only compare the service with that of another build")
    options = parser.parse_args()
    print(find(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()), output("openssl", "version").decode(), sep="; ", end="")
    with tempfile.TemporaryDirectory() as folder:
        report = Report(Rig(options.build.resolve(), Path(folder), options.seconds), options.plot)
        if options.against:
            return report.against(options.against.resolve())
        for section in options.only:
            getattr(report, section)()


if __name__ == "__main__":
    main()
