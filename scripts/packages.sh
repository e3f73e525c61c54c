# The Debian 12 and 13 packages that the scripts install, and the function that installs them.

solver_packages=(
  g++ cmake ninja-build libsundials-dev libeigen3-dev libp4est-dev libopenmpi-dev libtomlplusplus-dev
  libmuparser-dev libcli11-dev nlohmann-json3-dev libdeflate-dev libpugixml-dev libudunits2-dev gmsh
  libhypre-dev openmpi-bin
)
window_packages=(
  qt6-base-dev qt6-charts-dev qt6-qpa-plugins libgl-dev libgl1-mesa-dri libglx-mesa0
  fonts-dejavu-core paraview-dev libpython3-dev ffmpeg
)
# From Debian 13 on, this one is part of qt6-base-dev.
if grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; then window_packages+=(libqt6opengl6-dev); fi
paraview_packages=(paraview python3-paraview libqt5svg5 xvfb xauth python3-pandas)
python_packages=(python3 python3-dev pybind11-dev python3-numpy)
test_packages=(qt6-base-dev gmsh xvfb xauth xdotool locales iproute2 python3 python3-numpy python3-matplotlib)
validation_packages=(python3 python3-numpy python3-matplotlib)
benchmark_packages=(openfoam time iproute2 qt6-base-dev python3 python3-numpy python3-matplotlib)
lint_packages=(clang-format clang-tidy libomp-dev flake8 mypy python3 git)
packaging_packages=(dpkg-dev file git)

# install_packages NAME...: installs those that are missing, with sudo when not root.
install_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This is not a Debian system: install the equivalents of scripts/packages.sh yourself." >&2
    return
  fi
  local installed name missing=() as_root=()
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for name in "$@"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $name"$'\n'* ]] || missing+=("$name")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "Going on with the package lists as they are." >&2
  # --no-remove: ParaView's packages conflict with libvtk9-dev, and removing that is the user's decision.
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -q --yes --no-install-recommends \
    --no-remove -o DPkg::Lock::Timeout=600 "${missing[@]}" >&2 </dev/null
}
