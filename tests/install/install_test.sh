#!/usr/bin/env bash
# Installs a build, moves the installation, and uses it: the command, and find_package(Brezza).
# Usage: install_test.sh BUILD_FOLDER [CMAKE_OPTION]...
set -euo pipefail

example=$(dirname "$(readlink -f "$0")")/example
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset BREZZA_RESOURCES LD_LIBRARY_PATH DESTDIR

cmake --install "$1" --prefix "$scratch/first" >/dev/null
prefix="$scratch/moved here"
mv first "$prefix"

"$prefix/bin/brezza" examples cylinder >cylinder.toml
grep -F "$prefix/share/brezza/examples" cylinder.toml
"$prefix/bin/brezza" check cylinder.toml >/dev/null

cmake -S "$example" -B example -G Ninja -DCMAKE_PREFIX_PATH="$prefix" "${@:2}" >/dev/null
cmake --build example
example/example
