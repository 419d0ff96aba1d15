#!/bin/sh
# Holds the energy of a program against that of `agfem solve`. Usage: compare.sh PROGRAM AGFEM CASE
set -eu
own=$("$1" | sed -n 's/^energy //p' | tail -n 1)
solved=$("$2" solve "$3" --json --out results | sed -n 's/.*"energy": *\([^,]*\),.*/\1/p')
echo "program: $own, agfem solve: $solved"
awk -v a="$own" -v b="$solved" 'BEGIN { exit !(a > 0 && (a - b) ^ 2 <= (1e-9 * a) ^ 2) }'
