#!/usr/bin/env bash
# Times this solver against the deal.II baseline. Call it as ./build.sh bench [SECTION...] [--case FILE].
# Two sections stand alone: "ranks" times the solver on MPI ranks, and "race [SCRIPT]" against Gmsh with CalculiX.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

[[ ${1-} != ranks ]] || exec "$root/scripts/bench-ranks.sh" "${@:2}"

if [[ ${1-} == race ]]; then
  # The race's parts are public files, which are kept beside the project.
  race=$(readlink -m "${2:-$root/../shared/baseline/race}")
  [[ -x $race ]] || die "There is no race at $race. Give its script: ./build.sh bench race SCRIPT"
  install_missing gmsh calculix-ccx python3-meshio
  cd "$root"
  exec "$race"
fi

"$root/build.sh" fonts
say "Building the baseline and the benchmarks."
cmake -S "$root/tests/AgFem.Benchmarks/baseline" -B "$root/artifacts/baseline" -G Ninja \
  -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH="$(wanted_dealii)" --log-level=WARNING >&2
cmake --build "$root/artifacts/baseline" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2
compile_program "$root/tests/AgFem.Benchmarks" "$root/artifacts/bench" >&2

exec "$root/artifacts/bench/AgFem.Benchmarks" "$@"
