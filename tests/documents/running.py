"""What the tests of the shipped documents share."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SIDF = os.environ["SIDF"]
KEYS = f"keys: [{{id: 1, scheme: A, file: {ROOT}/keys/test-profile-a.pem}}]\n"
SUCI = "suci-0-274-012-0-1-1-b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87"


def eventually(attempt):
    deadline = time.monotonic() + 60
    while not (result := attempt()):
        if time.monotonic() > deadline:
            raise TimeoutError(attempt)
        time.sleep(0.05)
    return result


@contextlib.contextmanager
def started(command, log):
    with log.open("w") as sink, subprocess.Popen(command, stderr=sink) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def serving(config):
    """Gives the process, and its ports by listener."""
    with tempfile.TemporaryDirectory() as folder:
        file, log = Path(folder, "sidf.yaml"), Path(folder, "log")
        file.write_text(config)
        with started([SIDF, "serve", "-c", file], log) as process:
            eventually(lambda: "sbi listening" in log.read_text())
            yield process, dict(re.findall(r"(\w+) listening on \S+:(\d+)", log.read_text()))


def curl(port, path, *options):
    """Gives the status, the headers and the body."""
    answer = subprocess.run(["curl", "-sSi", *options, f"http://127.0.0.1:{port}{path}"], capture_output=True, check=True)
    head, body = answer.stdout.decode().split("\r\n\r\n", 1)
    status, *lines = head.split("\r\n")
    headers = {name.lower(): value.strip() for name, value in (line.split(":", 1) for line in lines)}
    return int(status.split()[1]), headers, body
