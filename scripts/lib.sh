# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the repository's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

say() { printf '%s\n' "$*" >&2; }

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

can_be_root() { as_root true 2>/dev/null; }

# Prints the packages of the named groups of scripts/packages.txt.
packages() {
  local group
  for group in "$@"; do
    awk -v group="$group" -v cpu="$(uname -m)" \
      '$1 == group ":" || $1 == group "-" cpu ":" { for (i = 2; i <= NF; i++) print $i }' scripts/packages.txt
  done
}

missing_packages() {
  local package
  for package in $(packages "$@" | sort -u); do
    [[ -e .deps/services/$package.unpacked ]] ||
      [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || echo "$package"
  done
}

apt_get() { as_root env DEBIAN_FRONTEND=noninteractive apt-get -y -qq --no-install-recommends "$@" >&2; }

# Installs what the package depends on, and puts its own files under .deps/services.
unpack_service() {
  local folder=.deps/services
  mkdir -p $folder
  (cd $folder && apt-get -qq -o "APT::Sandbox::User=$(id -un)" download "$1") >&2
  # A dependency such as nginx-common is left out, because that is what would set the service up.
  apt_get satisfy "$(dpkg-deb --field "$folder/$1"_*.deb Depends | tr , '\n' | grep -v "$1-common" | paste -sd,)"
  dpkg-deb --extract "$folder/$1"_*.deb $folder
  rm "$folder/$1"_*.deb
  touch "$folder/$1.unpacked"
}

# Installs what is missing of the named groups.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "No apt here; make sure that the equivalents of these are installed: $(packages "$@" | xargs)"
    return
  fi
  local missing plain service
  missing=$(missing_packages "$@")
  [[ -n $missing ]] || return 0
  can_be_root || fail "Packages are missing, and you cannot use sudo here. Have an administrator run:" \
    "  apt-get install --no-install-recommends $(xargs <<<"$missing")"
  say "Installing $(xargs <<<"$missing")"
  apt_get update || say "Some package lists could not be updated; going on with the others."
  mapfile -t plain < <(grep -vxFf <(packages services) <<<"$missing")
  apt_get install "${plain[@]}"
  while read -r service; do unpack_service "$service"; done < <(grep -xFf <(packages services) <<<"$missing")
}

# Prints the Debian mirror that this machine uses.
debian_mirror() {
  local mirror attempt
  for attempt in first after-update; do
    # shellcheck disable=SC2016 # apt expands it
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
    [[ -n $mirror ]] && break
    [[ $attempt == first ]] && { apt_get update || true; }
  done
  [[ -n $mirror ]] && printf '%s\n' "$mirror"
}

# Writes a minimal Debian of the named release to standard output, as a tar archive. Further arguments go to mmdebstrap.
debian_archive() {
  local release=$1 mirror
  shift
  mirror=$(debian_mirror)
  as_root mmdebstrap --quiet --mode=root --variant=apt --format=tar --dpkgopt=force-unsafe-io "$@" "$release" - "$mirror"
}
