# shellcheck shell=bash
# Completion for sidf. The flags come from --help, so they cannot go stale.
_sidf() {
  local program=$1 current=$2 previous=$3 words=""
  local commands="serve check deconceal scan inspect conceal keygen keys"
  if [[ $COMP_CWORD -eq 1 ]]; then
    words="$commands help --help --version"
  elif [[ ${COMP_WORDS[1]} == help ]]; then
    words=$commands
  elif [[ $previous == --for ]]; then
    words="open5gs free5gc sd-core oai magma"
  elif [[ $previous == --scheme ]]; then
    words="A B mlkem768 mlkem768-x25519"
    [[ ${COMP_WORDS[1]} != conceal ]] || words+=" null"
  elif [[ $previous == --form ]]; then
    words="string nai nas"
  elif [[ $previous == --format ]]; then
    words="table json pem ueransim packetrusher pysim"
  elif [[ $current == -* ]]; then
    words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -oE -- '--[a-z-]+' | sort -u)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _sidf sidf
