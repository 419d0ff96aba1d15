#!/usr/bin/env bash
# Packages a clone, deletes it, moves the package, and uses it from another folder as C++, C# and the tool's users do.
# Call it after ./build.sh, whose native libraries it reuses unless given --cold.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

install_missing git libgtest-dev unzip
DEAL_II_DIR=$(wanted_dealii)
export DEAL_II_DIR
[[ -n $DEAL_II_DIR ]] || install_missing openmpi-bin
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
package="$work/moved package"
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

# The repository is made from the files as they stand, so that changes are tested before they are committed.
make_package() {
  local git=(git --git-dir="$work/origin.git" --work-tree="$root" -c user.name=test -c user.email=test@localhost)
  git init -q --bare -b main "$work/origin.git" && "${git[@]}" add -A && "${git[@]}" commit -qm test &&
    git clone -q "file://$work/origin.git" "$work/clone" || return
  if [[ ${1-} == --cold ]]; then
    "$work/clone/build.sh" package "$work/package"
  else
    install -D -t "$work/clone/artifacts/native" "$root/artifacts/native"/libagfem_* &&
      "$work/clone/scripts/package.sh" "$work/package"
  fi && rm -rf "$work/clone" "$work/origin.git" && mv "$work/package" "$package"
}

install_tool() { dotnet tool install AgFem.Cli --tool-path "$work/tool" --source "$package/nuget" >/dev/null; }

tool_solves() {
  "$work/tool/agfem" solve "$package/share/agfem/examples/cases/perforated-plate.toml" --json | grep '"energy": 4590.77'
}

script_solves() {
  cp "$package/share/agfem/examples/scripts/plate.cs" . &&
    dotnet new nugetconfig >/dev/null && sed -i '/<clear *\/>/d; /<add key="nuget"/d' nuget.config &&
    dotnet nuget add source "$package/nuget" --name agfem --configfile nuget.config >/dev/null &&
    dotnet run plate.cs | grep 'energy 4590.77' && [[ -d $NUGET_PACKAGES/agfem ]]
}

# Each package holds the notices, and they name every library that the tool says it carries.
licences_are_listed() {
  local notices=$package/share/agfem/THIRD-PARTY-NOTICES.md file library count=0
  for file in "$package/nuget"/*.nupkg; do
    unzip -p "$file" THIRD-PARTY-NOTICES.md | cmp - "$notices" || return
  done
  while read -r library; do
    grep -qiE "^\| $library \| [^ |]" "$notices" || ! echo "No licence is listed for $library." || return
    count=$((count + 1))
  done < <(unzip -p "$package/nuget"/AgFem.Cli.*.nupkg '*.deps.json' | sed -nE 's|.*"path": "([^/]+)/.*|\1|p')
  ((count > 0))
}

# Arguments: the sources and the build folder.
build() {
  cmake -S "$1" -B "$2" -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$package" \
    -DAGFEM_COMMAND="$work/tool/agfem" --no-warn-unused-cli && cmake --build "$2" --parallel "$jobs"
}

run_tests() {
  count_tests 's/.*Test +#[0-9]+: .* Passed .*/1 0/p; s/.*Test +#[0-9]+: .*\*\*\*.*/0 1/p' \
    ctest --output-on-failure --parallel "$jobs" --test-dir "$@"
}

check "package from a clone" make_package "$@"
((failed == 0)) || report
mkdir "$work/elsewhere"
cd "$work/elsewhere"

# A package of this version in the user's own cache must neither be used nor replaced.
NUGET_FALLBACK_PACKAGES=${NUGET_PACKAGES:-$HOME/.nuget/packages}
export NUGET_FALLBACK_PACKAGES NUGET_PACKAGES=$work/nuget-cache

# The plugin's tests are one long compilation, which runs beside everything else.
build "$root/tests/plugin" plugin >plugin.log 2>&1 &
compiler=$!
finish_plugin() { wait "$compiler" || ! cat plugin.log; }

check "the licences are listed" licences_are_listed
check "install the tool" install_tool
check "the tool solves" tool_solves
check "a script solves" script_solves

check "build the C++ examples" build "$package/share/agfem/examples/cpp" examples
run_tests examples
check "build the plugin's tests" finish_plugin
run_tests plugin
report
