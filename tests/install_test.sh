#!/usr/bin/env bash
# Installs a build into a scratch folder, and uses each part from there: install_test.sh BUILD_FOLDER
set -euo pipefail
prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT
cmake --install "$1" --prefix "$prefix" >/dev/null
cd "$prefix"
set -x

bin/triptych --version | grep Triptych
[[ $(find include -type f) == include/triptych/navigation.h ]]

desktop-file-validate share/applications/triptych.desktop
XDG_DATA_HOME=$prefix/share update-mime-database share/mime
grep -F 'application/x-triptych-project:*.triptych' share/mime/globs2
for page in share/man/man1/*; do [[ -z $(groff -k -man -Tutf8 -ww -z "$page" 2>&1) ]]; done
grep -F 'deny\-gnss' share/man/man1/triptych.1

completions() {
  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
  _triptych triptych "${@: -1}" "${@: -2:1}"
  echo "${COMPREPLY[*]}"
}
source share/bash-completion/completions/triptych
[[ $(completions triptych ex) == export ]]
[[ $(completions triptych run flight --no-sm) == --no-smooth ]]
[[ $(completions triptych export results --format mb) == mbtiles ]]

cmake -S share/doc/triptych/resources/example -B example -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
cmake --build example
# The camera must take out most of the drift, and the sigma must cover what is left.
example/navigation-example | tee /dev/stderr |
  awk '{ off[NR] = sqrt($4 * $4); sigma = $(NF - 1) } END { exit !(off[2] < off[1] / 4 && off[2] < 3 * sigma) }'
