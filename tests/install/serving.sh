# shellcheck shell=bash

# Usage: serve LISTENER COMMAND...
# Starts the command, and waits until the listener is up. Sets port, and log to a file in the current folder.
serve() {
  local listener=$1
  shift
  # A new file, made before the child runs: an old one would still name the last server's port.
  log=$(mktemp "$listener.XXXXXX.log")
  "$@" 2>"$log" &
  for _ in {1..600}; do
    port=$(sed -n "s/.*$listener listening on 127.0.0.1:\([0-9]*\).*/\1/p" "$log")
    [[ -z $port ]] || return 0
    kill -0 $! 2>/dev/null || break
    sleep 0.1
  done
  echo "$listener did not come up: $*" >&2
  cat "$log" >&2
  return 1
}
