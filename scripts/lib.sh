# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the repository's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

say() { printf '%s\n' "$*" >&2; }

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

# Prints the packages of the named groups of scripts/packages.txt.
packages() {
  local group
  for group in "$@"; do
    awk -v group="$group:" '$1 == group { for (i = 2; i <= NF; i++) print $i }' scripts/packages.txt
  done
}

# Installs what is missing of the named groups.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "No apt here; make sure that the equivalents of these are installed: $(packages "$@" | xargs)"
    return
  fi
  local package missing=()
  for package in $(packages "$@"); do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  say "Installing ${missing[*]}"
  as_root apt-get update -qq >&2 || say "Some package lists could not be updated; going on with the others."
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Prints the Debian mirror that this machine uses.
debian_mirror() {
  local mirror attempt
  for attempt in first after-update; do
    # shellcheck disable=SC2016 # apt expands it
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
    [[ -n $mirror ]] && break
    [[ $attempt == first ]] && { as_root apt-get update -qq >&2 || true; }
  done
  [[ -n $mirror ]] && printf '%s\n' "$mirror"
}

# Makes a minimal Debian 13 in a folder or a .tar. Further arguments go to mmdebstrap.
make_debian13_tree() {
  local target=$1 mirror
  shift
  mirror=$(debian_mirror)
  as_root mmdebstrap --quiet --mode=root --variant=apt "$@" trixie "$target" "$mirror"
}
