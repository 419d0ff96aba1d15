#!/usr/bin/env bash
set -euo pipefail
root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

usage() {
  cat <<'TEXT'
Usage: ./build.sh [COMMAND]. Each installs the Debian packages that it lacks, and says so first.
  (none)        build the command line, the solver and the reader of CAD files
  cli, native,
  cad           build one of them
  test          build everything and run the tests
  lint          check formatting, analyzers, shell scripts and the generated bindings
  bench         time this solver against the deal.II baseline
  package DIR   install the C++ plugin and write the NuGet packages to DIR
With DEAL_II_DIR set, that deal.II is used from then on, and none is installed.
TEXT
}

build_cli() {
  require_dotnet
  say "Building the command line, which takes about a minute."
  # A program that is running cannot be written to, but it can be replaced.
  rm -rf "$root/artifacts/cli"
  compile_program "$root/src/AgFem.Cli" "$root/artifacts/cli"
}

install_dealii() {
  install_missing libdeal.ii-dev libopenblas0-pthread
  # Debian 13's deal.II has programs linked by mold, but does not depend on it.
  ! grep -qs fuse-ld=mold /usr/share/cmake/deal.II/deal.IIConfig.cmake || install_missing mold
}

configure_native() {
  local folder=$root/artifacts/native dealii
  dealii=$(wanted_dealii)
  [[ -n $dealii && $dealii != /usr ]] || install_dealii
  install_missing g++ cmake ninja-build
  # Nothing that was built on another deal.II is of use, but a mistyped folder should cost nothing.
  if [[ $dealii != "$(configured_dealii)" ]]; then
    [[ -n $(find "$dealii"/ -maxdepth 5 -name deal.IIConfig.cmake -print -quit 2>/dev/null) ]] ||
      die "DEAL_II_DIR is $dealii, which holds no deal.II. Name the folder of an installation."
    rm -rf "$folder"
  fi
  mkdir -p "$folder"
  echo "$dealii" >"$folder/dealii-dir.txt"
  cmake -S "$root/native" -B "$folder" -G Ninja -DCMAKE_BUILD_TYPE=Release --log-level=WARNING \
    -DDEAL_II_DIR:PATH="$dealii"
}

compile_targets() {
  cmake --build "$root/artifacts/native" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$@"
}

# The plugin's part of the native code, which builds on any deal.II with LAPACK.
build_kernels() {
  configure_native
  compile_targets agfem_kernels
}

build_native() {
  configure_native
  [[ -z $(solver_lacks) ]] || die "The solver cannot be built: $(solver_lacks). Set DEAL_II_DIR to another deal.II," \
    "or to /usr for Debian's. ./build.sh package gives the plugin with this one."
  say "Building the solver. The first time takes a few minutes."
  compile_targets agfem_solver agfem_fitted
}

# All else works without OpenCASCADE, so CMake only warns where that is missing.
build_cad() {
  install_missing g++ cmake ninja-build
  (install_missing libocct-data-exchange-dev) || true
  say "Building the reader of CAD files."
  cmake -S "$root/native/src/cad" -B "$root/artifacts/cad" -G Ninja --log-level=WARNING \
    -DCMAKE_LIBRARY_OUTPUT_DIRECTORY="$root/artifacts/native"
  cmake --build "$root/artifacts/cad" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

build_gmsh() { install_missing gmsh; }

build_fonts() { install_missing fonts-dejavu-core; }

# Ranks that start together queue at the lock, and all but the first find nothing left to do.
build() {
  mkdir -p "$root/artifacts"
  {
    flock 9
    for part; do
      is_stale "$part" || continue
      # The stamp bears the time of the start, so that an edit made during the build is not missed.
      touch "$root/artifacts/$part.started"
      # The compiler server outlives the build, and must not inherit the lock.
      "build_$part" 9>&- >&2
      mv "$root/artifacts/$part.started" "$root/artifacts/$part.stamp"
    done
  } 9>"$root/artifacts/build.lock"
}

case ${1-} in
  "") build cli native cad ;;
  cli | native | cad | gmsh | fonts) build "$@" ;;
  package)
    build kernels cad
    [[ -n $(solver_lacks) ]] || build native
    exec "$root/scripts/package.sh" "${@:2}"
    ;;
  test | lint | bench)
    build cli native cad
    exec "$root/scripts/$1.sh" "${@:2}"
    ;;
  -h | --help | help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
