#!/usr/bin/env bash
set -euo pipefail
root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

usage() {
  cat <<'TEXT'
Usage: ./build.sh [COMMAND]. Each installs the Debian packages that it lacks, and says so first.
  (none)        build the command line and the solver
  cli, native   build one of them
  test          build everything and run the tests
  lint          check formatting, analyzers, shell scripts and the generated bindings
  bench         time this solver against the deal.II baseline
  package DIR   install the C++ plugin and write the NuGet packages to DIR
TEXT
}

build_cli() {
  command -v dotnet >/dev/null || die "The .NET 10 SDK is missing. Install it from https://dot.net and run this again."
  say "Building the command line, which takes about a minute."
  # A program that is running cannot be written to, but it can be replaced.
  rm -rf "$root/artifacts/cli"
  compile_program "$root/src/AgFem.Cli" "$root/artifacts/cli"
}

build_native() {
  install_missing g++ cmake ninja-build libdeal.ii-dev libopenblas0-pthread
  say "Building the solver. The first time takes a few minutes."
  [[ -e $root/artifacts/native/build.ninja ]] ||
    cmake -S "$root/native" -B "$root/artifacts/native" -G Ninja -DCMAKE_BUILD_TYPE=Release --log-level=WARNING
  cmake --build "$root/artifacts/native" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target agfem_solver agfem_fitted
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
  "") build cli native ;;
  cli | native | gmsh | fonts) build "$@" ;;
  test | lint | bench | package)
    build cli native
    exec "$root/scripts/$1.sh" "${@:2}"
    ;;
  -h | --help | help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
