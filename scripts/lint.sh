#!/usr/bin/env bash
# Runs every linter. Generated bindings are exempt, but must be up to date. Call it as ./build.sh lint.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"
cd "$root"

install_missing clang-format clang-tidy libgtest-dev shellcheck

sources() { find . \( -path ./artifacts -o -path ./bindings/generated -o -name .git \) -prune -o -type f \( "$@" \) -print0; }

clang_format() { sources -name '*.c' -o -name '*.cc' -o -name '*.cpp' -o -name '*.h' | xargs -0 clang-format --dry-run --Werror; }

shell_scripts() { sources -name '*.sh' | xargs -0 shellcheck -x agfem .ci/run; }

check shellcheck shell_scripts
check clang-format clang_format
check "C# analyzers" dotnet build AgFemInterop.sln -c Release -v quiet -p:Lint=true --no-incremental
check "dotnet format" dotnet format whitespace AgFemInterop.sln --verify-no-changes --no-restore --exclude bindings/generated
check "generated bindings" dotnet run --project bindings/generator -c Release --no-build -- --check
check clang-tidy scripts/tidy.sh
report
