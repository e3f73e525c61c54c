# Shared by the scripts in this folder.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
source "$root/scripts/packages.sh"

# One compiler a core, as far as there is 1.5 GB for each. CMAKE_BUILD_PARALLEL_LEVEL overrides it.
job_count() {
  local cores by_memory
  cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  by_memory=$(awk '/^MemTotal/ { print int($2 / 1500000) + ($2 < 1500000) }' /proc/meminfo)
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < by_memory ? cores : by_memory))}"
}

# build_tree FOLDER [CMAKE_OPTION]...: configures if need be, and builds. It prints to the standard error only.
build_tree() (
  folder=$1
  shift
  mkdir -p "$folder"
  exec 9>"$folder/.lock"
  flock 9
  options=("$@")
  if [[ ! -f $folder/build.ninja && ! -f $folder/Makefile ]] ||
    ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$folder/CMakeCache.txt"; then
    options=(--fresh -G Ninja -DBREZZA_TESTS=OFF "$@")
    if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  fi
  if ((${#options[@]} > 0)); then cmake -S "$root" -B "$folder" "${options[@]}" >&2; fi
  # Paths relative to the tree let checkouts in other folders share ccache's objects.
  CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1 cmake --build "$folder" --parallel "$(job_count)" >&2 9>&-
)
