#!/usr/bin/env bash
# Times one and two single-threaded ranks, and measures memory on one and four.
# Call it as ./build.sh bench ranks [KEY=VALUE...], where the settings change the case.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

settings=()
for setting in space.order=3 grid.cells=63 output.vtu=false output.report=false "$@"; do
  settings+=(--set "$setting")
done

# Solves the ball on so many ranks, and sets the wall time in milliseconds.
solve() {
  local launcher=() start
  (($1 == 1)) || launcher=(env OMPI_MCA_oob_tcp_if_include=lo mpirun -n "$1" --oversubscribe --allow-run-as-root
    --mca pml ob1 --mca btl "self,vader" --mca mpi_yield_when_idle 1)
  start=$(date +%s%3N)
  "${launcher[@]}" "$root/agfem" solve "$root/examples/cases/ball.toml" --threads 1 --out "$out" "${settings[@]}" \
    "${@:2}" >/dev/null
  wall=$(($(date +%s%3N) - start))
}

# The number at a key of the last result: at its last occurrence, or at the one given.
result() { sed -nE "s/.*\"$1\": ([-+.0-9eE]+),?$/\1/p" "$out/result.json" | sed -n "${2:-\$}p"; }

declare -A idle total memory
for ranks in 1 2 4; do
  solve "$ranks" --set grid.cells=4
  idle[$ranks]=$(result peak_memory_bytes)
done

# One and two ranks take turns, so that a machine whose speed drifts favours neither.
echo "ranks  unknowns  iterations  energy              wall s    cut  space  assembly  solve  output  MB  idle MB"
for ranks in 1 2 1 2 1 2 1 2 1 2 4; do
  solve "$ranks"
  total[$ranks]=$((${total[$ranks]:-0} + wall))
  memory[$ranks]=$(($(result peak_memory_bytes) - idle[$ranks]))
  LC_ALL=C printf '%5d %9d %11d  %-18.15g %7.2f %6.2f %6.2f %9.2f %6.2f %7.2f %4d %7d\n' "$ranks" "$(result dofs)" \
    "$(result iterations)" "$(result energy 1)" "${wall}e-3" "$(result cut)" "$(result space)" "$(result assembly)" \
    "$(result solve)" "$(result output)" $(($(result peak_memory_bytes) / 1000000)) $((idle[$ranks] / 1000000))
done
LC_ALL=C printf 'Two ranks are %.2f times as fast as one, by the total wall times.\n' "$((100 * total[1] / total[2]))e-2"
echo "Above the idle process, the largest of four ranks holds $((100 * memory[4] / memory[1]))% of what one rank holds."
