# shellcheck shell=bash

# Usage: serve LISTENER COMMAND...
# Starts the command, and waits until the listener is up. Sets port, and log to a file in the current folder.
serve() {
  local listener=$1
  shift
  # Each server gets a new log, since a reused one could still show the port of the server before it.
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
