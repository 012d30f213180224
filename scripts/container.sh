# shellcheck shell=bash
# Debian 13 in a container, for a machine that cannot build sidf itself with its fast back ends.
# SIDF_CONTAINER is podman or docker to insist on that engine, or none to build here whatever the system.
# shellcheck source=scripts/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

is_debian_12_or_later() (
  # shellcheck source=/dev/null
  source /etc/os-release 2>/dev/null && [[ ${ID:-} == debian && ${VERSION_ID:-99} -ge 12 ]]
)

# Whether this machine has, or can install, the named groups of packages.
builds_here() {
  [[ ${SIDF_CONTAINER:-} != none ]] || return 0
  [[ -z ${SIDF_CONTAINER:-} ]] && is_debian_12_or_later && { [[ -z $(missing_packages "$@") ]] || can_be_root; }
}

podman_installation() {
  if command -v apt-get >/dev/null; then
    echo "apt-get update && sudo apt-get install podman uidmap fuse-overlayfs"
  elif command -v dnf >/dev/null; then
    echo "dnf install podman"
  elif command -v zypper >/dev/null; then
    echo "zypper install podman"
  else
    echo "<your package manager> install podman"
  fi
}

# Prints the first container engine that works. If none does, it fails with advice: how to get an engine or, on Debian,
# how to install the named groups of packages and build without one.
container_engine() {
  local engine complaint advice=()
  for engine in ${SIDF_CONTAINER:-podman docker}; do
    command -v "$engine" >/dev/null || continue
    complaint=$("$engine" ps 2>&1 >/dev/null) && echo "$engine" && return
    advice+=("$engine is installed, but does not work for you: $(tail -n 1 <<<"$complaint")")
    [[ $engine != docker ]] ||
      advice+=("Start it and join its group, and then log in anew:" "  sudo systemctl start docker; sudo usermod -aG docker $(id -un)")
  done
  command -v podman >/dev/null || advice+=("Install Podman, which needs no root afterwards:" "  sudo $(podman_installation)")
  ! is_debian_12_or_later || advice+=("Or install what a build on this machine needs:"
    "  sudo apt-get install --no-install-recommends $(missing_packages "$@" | xargs)")
  fail "sidf is built in a Debian 13 container here, and that needs Podman or Docker." "${advice[@]}" \
    "Without sudo, ask an administrator for that, or run scripts/bundle elsewhere and unpack its archive here."
}

# Usage: in_debian13 "GROUP..." COMMAND...
# Runs the command in a container that has those groups of packages. The checkout is its working folder, except that
# build/debian13 stands in for build/. It has no network, unless the caller sets container_network=host.
in_debian13() {
  local groups=$1 base=${SIDF_BASE_IMAGE:-debian:trixie-slim} engine image terminal=()
  shift
  # shellcheck disable=SC2086 # a list of words
  engine=$(container_engine $groups) || exit
  # The tag is a checksum of all that decides the image's content, so a change to any of it makes a new image.
  image=localhost/sidf-tools:$({ echo "$base $groups" && cat scripts/packages.txt docker/Dockerfile; } | cksum | cut -d' ' -f1)
  if ! "$engine" image inspect "$image" >/dev/null 2>&1; then
    say "Making the image $image with $engine; this is needed once"
    "$engine" build --network=host --target tools --build-arg "BASE=$base" --build-arg "PACKAGE_GROUPS=$groups" \
      -f docker/Dockerfile -t "$image" . >&2
  fi
  mkdir -p build/debian13
  [[ ! -t 0 || ! -t 1 ]] || terminal=(--interactive --tty)
  # SELinux's labels are off for the container, since otherwise every file of the checkout would have to be relabelled.
  "$engine" run --rm "${terminal[@]}" --network="${container_network:-none}" --security-opt label=disable \
    --shm-size=256m -e CMAKE_BUILD_PARALLEL_LEVEL -e "SIDF_COMMIT=$(scripts/commit)" \
    -v "$PWD:/sidf" -v "$PWD/build/debian13:/sidf/build" -w /sidf "$image" \
    tini -sg -- docker/as-owner "$@"
}

# Runs the calling script again in the container. A program built there needs Debian 13's libraries, so it is packed
# with them as in a bundle, and build/sidf becomes a link to it.
rerun_in_debian13() {
  local groups=$1
  shift
  in_debian13 "$groups" bash -c '"$@" && scripts/portable-tree build/portable' - "scripts/${0##*/}" "$@"
  ln -sfn debian13/portable/bin/sidf build/sidf
}
