"""Runs the commands of a page of the manual word for word, as a reader would type them into one shell."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import tempfile
import textwrap
from pathlib import Path

from running import ROOT, SIDF

STEP_END = "== end of a step, with status "


def steps_of(text, leave_out):
    """Gives each command with the output that the page shows for it, or None if it is a whole `sh` block."""
    blocks = [(language, textwrap.dedent(block))
              for language, block in re.findall(r"```(sh|console)\n(.*?) *```", text, re.DOTALL)]
    for words in leave_out:
        assert any(words in block for _, block in blocks), f"no block holds {words!r}"
    for language, block in blocks:
        if any(words in block for words in leave_out):
            continue
        if language == "sh":
            yield block, None
        else:
            # A command follows "$ ", and goes on in the next line after a backslash or a pipe.
            yield from re.findall(r"^\$ ((?:.*[\\|]\n)*.*\n)((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


def with_free_ports(text, ports):
    with contextlib.ExitStack() as probes:
        for port in ports:
            probe = probes.enter_context(socket.create_server(("127.0.0.1", 0)))
            text = re.sub(rf"\b{port}\b", str(probe.getsockname()[1]), text)
    return text


def matches(shown, printed):
    """In the output that a page shows, "..." stands for any text, and runs of white space are alike."""
    parts = (re.escape(" ".join(part.split())) for part in shown.split("..."))
    return re.fullmatch(".*".join(parts), " ".join(printed.split())) is not None


def run_guide(page, folder, *, section=None, ports=(), leave_out=()):
    """Runs the `sh` and `console` blocks of docs/`page` in `folder`, with sidf in PATH, and gives all that they printed.

    Each command of a `sh` block must succeed. Each command of a `console` block must print what the page shows, on
    standard output and standard error together, whatever its status. Jobs left in the background are killed at the end.

    `section` is a heading, such as "## Rotate a key", to run only what is under it. Each of `ports` is replaced by a free
    port, since several tests run at once. A block that holds one of the strings in `leave_out` is not run.
    """
    text = (ROOT / "docs" / page).read_text()
    if section is not None:
        level = section.index(" ")
        # The first alternative passes over a whole code block, whose comments also start with "#".
        text = re.search(rf"^{re.escape(section)}\n((?: *```(?s:.*?)```\n|(?!#{{1,{level}}} ).*\n)*)", text, re.MULTILINE)[1]
    steps = list(steps_of(with_free_ports(text, ports), leave_out))
    assert steps, f"{page} has no commands"
    script = "set -o pipefail\n" + "".join(
        f"set {'-e' if shown is None else '+e'}\n{command}echo \"{STEP_END}$?\"\n" for command, shown in steps)

    with tempfile.TemporaryDirectory() as own:
        Path(own, "sidf").symlink_to(Path(SIDF).resolve())
        Path(own, "script").write_text(script)
        with Path(own, "output").open("a") as sink:
            shell = subprocess.Popen(["bash", Path(own, "script")], cwd=folder, stdin=subprocess.DEVNULL, stdout=sink,
                                     stderr=sink, env=os.environ | {"PATH": f"{own}:{os.environ['PATH']}"},
                                     start_new_session=True)
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                shell.wait(150)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
            shell.wait()
        *outputs, unfinished = re.split(STEP_END + r"(\d+)\n", Path(own, "output").read_text(errors="replace"))

    for index, (command, shown) in enumerate(steps):
        assert 2 * index < len(outputs), f"This step failed or did not end:\n{command}It printed:\n{unfinished}"
        printed, status = outputs[2 * index:2 * index + 2]
        if shown is None:
            assert status == "0", f"This step failed:\n{command}It printed:\n{printed}"
        else:
            assert matches(shown, printed), f"$ {command}The page shows:\n{shown}but it printed:\n{printed}"
    return "".join(outputs[::2])
