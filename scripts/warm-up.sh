#!/bin/bash
# Never run. The build analyses it, so that the code cache has what the usual constructs need.
set -e
. /usr/share/demo/functions
[ -r /etc/default/demo ] && . /etc/default/demo
export NAME=${0##*/} DIR=$(dirname "$0") COUNT=$((1 + 2))
have() { command -v "$1" >/dev/null 2>&1; }
die() { printf '%s\n' "$*" >&2; exit "${STATUS:-1}"; }
step() {
  local kind=$1 list=(a b) n
  shift
  for n in "${list[@]}" "$@"; do
    case $kind in
      *.gz | *.tgz) tar xzf "$n" ;;
      x) [[ -n $n && $n != x* ]] || continue ;;
      *) result="$result ${n%.*}" ;;
    esac
    if test -d "$n" -a "$COUNT" -gt 1; then cd "$n"; elif have xz; then xz "$n"; else return 1; fi
  done
  eval "echo $kind" | sort -u | awk '{ print $1 "|" $2 }'
}
unused() { read -r line <<END; unset line; }
`date` $NAME
END
trap 'rm -f "$DIR/x"' EXIT
while getopts v flag; do ((COUNT++)); done
if have curl; then get=curl; elif have wget; then get=wget; else die none; fi
step a; step b 1; step c 2 || step d; (step e) &
find . -exec sh -c "$get x" \; | xargs -n 1 env A=b "${PAGER:-less}"
exec sudo -u demo "$DIR/../lib/demo"
