#!/usr/bin/env bash
# Builds the tests and runs them. Call it as ./build.sh test.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"
cd "$root"

install_missing chromium fonts-dejavu-core gmsh python3-jsonschema python3-meshio
cmake --build artifacts/native --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
dotnet build AgFemInterop.sln -c Release -v quiet

count_tests 's/^(Passed|Failed)! +- Failed: +([0-9]+), Passed: +([0-9]+).*/\3 \2/p' \
  env DOTNET_CLI_UI_LANGUAGE=en dotnet test AgFemInterop.sln -c Release --no-build
count_tests 's/.*Test +#[0-9]+: .* Passed .*/1 0/p; s/.*Test +#[0-9]+: .*\*\*\*.*/0 1/p' \
  ctest --test-dir artifacts/native --output-on-failure
report
