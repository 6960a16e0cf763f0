# shellcheck shell=bash

# need PROGRAM:PACKAGE ...
# Installs the Debian package of each program that is not on the path, and of each file that TeX lacks.
need() {
  local pair missing=() sudo=()
  for pair in "$@"; do
    case $pair in
      *.cls:* | *.sty:*) kpsewhich "${pair%%:*}" ;;
      *) command -v "${pair%%:*}" ;;
    esac >/dev/null 2>&1 || missing+=("${pair#*:}")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "Please install ${missing[*]}, then run this again." >&2
    return 1
  fi
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}
