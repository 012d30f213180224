"""Takes a bundle's archive, and checks its checksum, its SBOM, its licences, its links and its keys."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import parse_qsl

# The libraries whose packages' names do not start as their own do.
PACKAGE_OF = {"libanl|libdl|libm|libmvec|libnsl|libnss_.*|libpthread|libresolv|librt|libutil|sidf": "libc6",
              "libcrypto": "libssl", "libbrotli.*": "libbrotli", "librandombytes.*": "librandombytes", "libz": "zlib"}


def package_prefix(library: str) -> str:
    stem = library.split(".so")[0]
    return next((package for pattern, package in PACKAGE_OF.items() if re.fullmatch(pattern, stem)), stem.replace("_", "-"))


def check_sbom(top: Path) -> None:
    components = json.loads((top / "share/doc/sidf/sbom.cdx.json").read_text())["components"]
    [system] = [component for component in components if component["type"] == "operating-system"]
    assert system["name"] == "debian" and system["version"].isdigit(), system
    packages = [component for component in components if component["type"] == "library"]
    sources = set()
    for package in packages:
        assert package["version"][0].isdigit(), package
        assert (top / "share/doc/sidf/licenses" / package["name"]).stat().st_size > 0, package
        source, source_version = (entry["value"] for entry in package["properties"])
        qualifiers = dict(parse_qsl(package["purl"].split("?")[1]))
        assert qualifiers["upstream"] == f"{source}@{source_version}" and source_version[0].isdigit(), package
        assert qualifiers["distro"] in (f"debian-{system['version']}", "debian-13"), package
        sources.add(source)
    assert {"openssl", "glibc", "nghttp2", "lib25519"} <= sources, sources

    libraries = [file.name for file in (top / "lib/sidf").iterdir()]
    assert "libc.so.6" in libraries
    for library in [*libraries, "lib25519", "libasio", "nlohmann-json", "libcli11"]:
        assert any(package["name"].startswith(package_prefix(library)) for package in packages), f"{library} is not in the SBOM"
    print(f"{len(libraries)} libraries, from {len(packages)} packages")


def check_links(top: Path) -> None:
    links = [(page, target) for page in top.rglob("*.md") for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())]
    dead = [f"{page.name}: {target}" for page, target in links if not (page.parent / target).exists()]
    assert len(links) > 50 and not dead, dead


archive = Path(sys.argv[1]).resolve()
subprocess.run(["sha256sum", "--check", "--quiet", f"{archive.name}.sha256"], cwd=archive.parent, check=True)
with tempfile.TemporaryDirectory() as folder:
    subprocess.run(["tar", "xzf", archive], cwd=folder, check=True)
    [bundle] = Path(folder).iterdir()
    assert re.fullmatch(r"sidf-[\d.]+-linux-\w+", bundle.name), bundle.name
    check_sbom(bundle)
    check_links(bundle)
    assert sorted(file.name for file in bundle.rglob("*.pem")) == ["test-profile-a.pem", "test-profile-b.pem"]
