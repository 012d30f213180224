"""Takes a bundle, and checks that each library in it is in its SBOM, with a version and a licence."""

import json
import re
import sys
import tarfile

# The packages whose names do not start as their files' do.
PACKAGE_OF = {"libanl|libdl|libm|libmvec|libnsl|libnss_.*|libpthread|libresolv|librt|libutil|sidf": "libc6",
              "libcrypto": "libssl", "libbrotli.*": "libbrotli", "librandombytes.*": "librandombytes", "libz": "zlib"}


def package_prefix(library: str) -> str:
    stem = library.split(".so")[0]
    return next((package for pattern, package in PACKAGE_OF.items() if re.fullmatch(pattern, stem)), stem.replace("_", "-"))


with tarfile.open(sys.argv[1]) as archive:
    (top,) = {name.split("/")[0] for name in archive.getnames()}
    sizes = {member.name.removeprefix(top + "/"): member.size for member in archive if member.isfile()}
    sbom = archive.extractfile(f"{top}/share/doc/sidf/sbom.cdx.json")
    assert sbom
    versions = {component["name"]: component["version"] for component in json.load(sbom)["components"]}

for name, version in versions.items():
    assert version[0].isdigit() and sizes[f"share/doc/sidf/licenses/{name}"] > 0, name
libraries = [path.removeprefix("lib/sidf/") for path in sizes if path.startswith("lib/")]
assert "libc.so.6" in libraries
for library in [*libraries, "lib25519", "libasio", "nlohmann-json", "libcli11"]:
    assert any(name.startswith(package_prefix(library)) for name in versions), f"{library} is not in the SBOM"
print(f"{len(libraries)} libraries, {len(versions)} components")
