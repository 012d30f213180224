"""Writes starting inputs for each fuzz target into a folder, from the vectors and the test keys."""

import base64
import json
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent


def sucis() -> list[str]:
    return [case["suci"] for file in sorted(TESTS.glob("vectors/*.json")) for case in json.loads(file.read_text())["cases"]]


def pastes() -> list[bytes]:
    texts = [case["paste"] for case in json.loads((TESTS / "finder/inputs/pastes.json").read_text())["cases"]]
    texts += [f'UE ["{suci}"] 200' for suci in sucis() if len(suci) < 200]
    texts += [f"id {suci} next" for suci in sucis() if len(suci) < 200]
    for name in ("misread", "unsound"):
        texts += [case["text"] for case in json.loads((TESTS / f"finder/inputs/{name}.json").read_text())["cases"]]
    message = bytes.fromhex("7e005e7100117e005c000c0102f839f0ff000000004788")
    texts += [repr(message), str(list(message)), base64.b64encode(message).decode(), "0000000 0201 39f8\n*\n0000017"]
    fields = ["15", "90", "90", "", "", "", "4729", message.hex(), "", "", "", "/v1/suci%2D1-a-0-0-0-b%C3%A9\x1fx", "", ""]
    texts += ["\t".join([*fields, texts[8].encode().hex(), ""])]
    return [*(text.encode() for text in texts), texts[10].encode("utf-16")]


def key_files() -> list[bytes]:
    folder = TESTS / "config/released"
    seeds = []
    for scheme, name in enumerate(["a", "b", "mlkem768", "mlkem768-x25519"]):
        pem = (folder / f"{name}.pem").read_text()
        der = base64.b64decode(pem.split("-----")[2])
        forms = [pem.encode(), pem.encode("utf-16"), der, der[-32:], der[-32:].hex(":").encode(), base64.b64encode(der)]
        seeds += [bytes([scheme]) + form for form in forms]
    for first, options in ((1, ""), (1, "-outform DER"), (1, "-aes128 -passout pass:pass"), (5, "-pubout -outform DER")):
        command = ["openssl", "ec", "-in", str(folder / "b.pem"), *options.split()]
        seeds.append(bytes([first]) + subprocess.run(command, capture_output=True, check=True).stdout)
    return seeds


def tokens() -> list[bytes]:
    header = b'{"alg":"ES256","typ":"JWT"}'
    claims = b'{"aud":["instance"],"scope":"a nudm-ueid","exp":2000,"nbf":1.5}'
    parts = (base64.urlsafe_b64encode(part).rstrip(b"=") for part in (header, claims, bytes(range(64))))
    return [header + b"\n" + claims, b"Bearer " + b".".join(parts)]


def requests() -> list[bytes]:
    texts = [f"POST\n{path}\napplication/json\n{json.dumps({'suci': suci})}"
             for suci in sucis() for path in ("/nudm-ueid/v1/deconceal", "/sidf/v1/inspect")]
    texts.append("POST\n/sidf/v1/deconceal-batch\n\n" + json.dumps({"sucis": [*sucis()[:9], None], "x": {"y": [1.5]}}))
    texts += ["GET\n/sidf/v1/keys\n\n", 'POST\n/nudm-ueau/v1/suci-1-a-0-0-0-b%2Fc/x\n\n{"authType":"5G_AKA"}']
    return [text.encode() for text in texts]


def main() -> None:
    identities = [text.encode() for text in [*sucis(), "nai-a@example.com"]]
    targets = {"suci": identities, "finder": pastes(), "key_file": key_files(), "token": tokens(), "request": requests()}
    for target, seeds in targets.items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main()
