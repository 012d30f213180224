"""Measures `sidf scan`: the speed and memory on text, and the time on captures over that of tshark alone."""

import argparse
import os
import random
import shutil
import statistics
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONFIG = ROOT / "config/sidf.yaml"
REGISTRATIONS = ROOT / "tests/finder/inputs/registrations.pcap"
SUCI = "suci-0-274-012-0-1-1-b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87"
# They are full of what a SUCI starts with.
LOG_LINES = (
    "03/14 09:26:53.589: [amf] INFO: [imsi-001010000000100] Registration complete, type 1 (gmm-sm.c:2146)\n",
    "2026-03-14T09:26:53Z [INFO][AMF][Gmm] MobileIdentity5GS: type SUCI, content-type application/json\n",
    "03/14 09:26:53.601: [smf] INFO: UE SUPI[imsi-001010000000100] DNN[internet] IPv4[10.45.0.2] IPv6[]\n",
)
# Repeated, these keep the finder busiest. None needs cryptography.
BUSY_TEXTS = (
    "7e004179",
    "0000: 7e 00 41 79 00 0d 01 00 f1 10 f0 ff 00 00 10 32\n0010: 54 76 98 2e 04 f0 f0 f0 f0\n",
    "126,\n0,\n",
    "[suci-0-208-93-0-0-0-1 ",
    "suci-1-a\n",
)
Command = Sequence[str | Path]


def timed(command: Command, check: bool = True) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=check)
    return time.perf_counter() - start


def count_found(command: Command) -> int:
    return subprocess.run(command, capture_output=True, check=True).stdout.count(b"imsi-")


def peak_mib(command: Command, log: Path) -> float:
    """Reads the peak while the program waits for more, since a child's rusage starts from this process's size."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as scan:
        assert scan.stdin is not None
        with log.open("rb") as source:
            shutil.copyfileobj(source, scan.stdin)
        status = Path(f"/proc/{scan.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def measure_text(scan: Command, folder: Path, megabytes: int, rounds: int) -> None:
    lines = "".join(LOG_LINES)
    block = lines * (1_000_000 // len(lines)) + f"[amf] INFO: [{SUCI}] Unknown UE\n"
    kinds = {"UTF-8": block.encode(), "no line ends": block.replace("\n", " ").encode(), "UTF-16": block.encode("utf-16-le")}
    print("| text, one SUCI in a million characters | MB/s | time over `grep -ci suci-` | peak MiB |\n|---|---|---|---|")
    log = folder / "log"
    for kind, data in kinds.items():
        blocks = megabytes * 1_000_000 // len(data)
        with log.open("wb") as file:
            file.writelines(data for _ in range(blocks))
        if count_found([*scan, log]) != blocks:
            raise RuntimeError(f"scan missed SUCIs in {kind}")
        seconds = statistics.median(timed([*scan, log]) for _ in range(rounds))
        over_grep = ""
        if kind == "UTF-8":
            grep = ["sh", "-c", 'LC_ALL=C grep -ci suci- "$0" | cat', str(log)]  # into /dev/null, grep stops early
            over_grep = f"{seconds / statistics.median(timed(grep) for _ in range(rounds)):.2f}"
        print(f"| {kind} | {log.stat().st_size / seconds / 1e6:.0f} | {over_grep} | {peak_mib([*scan, '-'], log):.0f} |")


def measure_busy_text(scan: Command, folder: Path, megabytes: int, rounds: int) -> None:
    print("\n| text that repeats | MB/s | peak MiB |\n|---|---|---|")
    log = folder / "log"
    for text in BUSY_TEXTS:
        log.write_text(text * (megabytes * 1_000_000 // len(text)))
        seconds = statistics.median(timed([*scan, log], check=False) for _ in range(rounds))  # most hold no SUCI
        print(f"| `{repr(text)[1:-1][:30]}` | {log.stat().st_size / seconds / 1e6:.1f} | {peak_mib([*scan, '-'], log):.0f} |")


def tcp_packet(ports: tuple[int, int], sequence: int, acknowledged: int, payload: bytes) -> bytes:
    tcp = struct.pack(">HHIIBBHHH", *ports, sequence, acknowledged, 0x50, 0x10, 65535, 0, 0) + payload
    ip = struct.pack(">BBHIBBH", 0x45, 0, 20 + len(tcp), 0, 64, 6, 0) + bytes([127, 0, 0, 1] * 2)
    return bytes(12) + b"\x08\x00" + ip + tcp


def tcp_packets(payloads: Iterable[bytes], port: int) -> Iterator[bytes]:
    """With acknowledgements, without which tshark alone is needlessly slow."""
    sequence = 1
    for payload in payloads:
        yield tcp_packet((50000, port), sequence, 1, payload)
        sequence += len(payload)
        yield tcp_packet((port, 50000), 1, sequence, b"")


def http2_requests(count: int) -> Iterator[bytes]:
    yield b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
    for number in range(count):
        identity = SUCI if number % 10 == 0 else "imsi-001010000000100"
        headers = b"\x83\x86\x04\x21/nausf-auth/v1/ue-authentications\x0f\x10\x10application/json"
        body = f'{{"supiOrSuci":"{identity}","servingNetworkName":"5G:mnc001.mcc001.3gppnetwork.org"}}'.encode()
        yield b"".join(struct.pack(">IBI", len(payload) << 8 | kind, flags, 2 * number + 1) + payload
                       for kind, flags, payload in ((1, 4, headers), (0, 1, body)))


def n2_packets(count: int) -> Iterator[bytes]:
    capture = REGISTRATIONS.read_bytes()
    packet = capture[40:40 + struct.unpack_from("<I", capture, 32)[0]]
    tsn = 14 + 20 + 12 + 4  # its place, after Ethernet, IP, SCTP and the chunk's header
    return (packet[:tsn] + struct.pack(">I", number) + packet[tsn + 4:] for number in range(count))


def measure_captures(scan: Command, folder: Path, packets: int, rounds: int) -> None:
    noise = random.Random(1)
    kinds = {
        "N2, a SUCI in each packet": (list(n2_packets(packets)), packets),
        "HTTP/2, a SUCI in every tenth request": (list(tcp_packets(http2_requests(packets), 7777)), -(-packets // 10)),
        "other TCP, one SUCI": ([*n2_packets(1), *tcp_packets((noise.randbytes(1400) for _ in range(packets)), 5201)], 1),
    }
    print(f"\n| capture of {packets} messages | seconds | over tshark printing NAS and HTTP/2 fields | over its summary lines |")
    print("|---|---|---|---|")
    capture = folder / "capture.pcap"
    for kind, (frames, sucis) in kinds.items():
        records = (struct.pack("<IIII", 0, number, len(frame), len(frame)) + frame for number, frame in enumerate(frames))
        capture.write_bytes(struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"".join(records))
        if count_found([*scan, capture]) != sucis:
            raise RuntimeError(f"scan missed SUCIs in {kind}")
        summary: Command = ["tshark", "-n", "-r", capture, "-d", "tcp.port==7777,http2"]
        fields = [*summary, "-T", "fields", "-e", "ngap.NAS_PDU", "-e", "http2.header.value", "-e", "http2.data.data"]
        times = [[timed(command) for command in ([*scan, capture], fields, summary)] for _ in range(rounds)]
        ratios = (f"{statistics.median(row[0] / row[column] for row in times):.2f}" for column in (1, 2))
        print(f"| {kind} | {statistics.median(row[0] for row in times):.2f} | {' | '.join(ratios)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sidf", type=Path, default=ROOT / "build/sidf")
    parser.add_argument("--megabytes", type=int, default=400, help="of each text")
    parser.add_argument("--packets", type=int, default=50000, help="messages in each capture")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    os.environ["SIDF_PLUGIN"] = "off"  # an installed plug-in would slow tshark alone
    scan = [options.sidf, "scan", "-c", CONFIG]
    with tempfile.TemporaryDirectory() as folder:
        measure_text(scan, Path(folder), options.megabytes, options.rounds)
        measure_busy_text(scan, Path(folder), max(1, options.megabytes // 40), options.rounds)
        measure_captures(scan, Path(folder), options.packets, options.rounds)


if __name__ == "__main__":
    main()
