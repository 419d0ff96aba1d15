#!/usr/bin/env bash
# Runs clang-tidy on all our C and C++. The baseline is left out: it is the yardstick, and is kept as it was written.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
cd "$root"
work=artifacts/tidy
mkdir -p "$work"

# Nearly all the time goes into deal.II's headers, so programs that need them are read as one file, each in a namespace.
programs=(examples/cpp/*.cc tests/plugin/*.cc tests/AgFem.Benchmarks/*.cc)
{
  grep -h '^#include' "${programs[@]}" | awk '!seen[$0]++'
  for index in "${!programs[@]}"; do
    printf 'namespace program_%d {\n#include "%s" // NOLINT(bugprone-suspicious-include)\n}\n' "$index" "${programs[index]}"
  done
} >"$work/programs.cc"

# That file is not in the build, so it takes deal.II's flags from one that is.
flags=$(grep -m 1 -o '"command": .*/forest.cc' artifacts/native/compile_commands.json | grep -oE -- '(-isystem |-D)[^ ]+')
read -r -d '' -a dealii <<<"$flags" || true

status=0
clang-tidy --quiet "$work/programs.cc" -- -std=c++17 -I{.,native/include,examples/cpp,tests/plugin} "${dealii[@]}" &
others=$!
clang-tidy --quiet examples/cpp/*.c tests/plugin/*.c src/AgFem.Exports/*.c -- -Inative/include || status=1
clang-tidy --quiet -p artifacts/cad native/src/cad/*.cc || status=1
find native/src tests/native -name '*.cc' -not -path '*/cad/*' -print0 |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy --quiet -p artifacts/native || status=1
wait "$others" || status=1
exit "$status"
