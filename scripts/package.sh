#!/usr/bin/env bash
# Installs the C++ plugin in DIR, and writes the NuGet packages to DIR/nuget. Call it as ./build.sh package DIR.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

if (($# != 1)) || [[ -z $1 ]]; then
  say "Give one folder for the package: ./build.sh package DIR"
  exit 2
fi
mkdir -p -- "$1"
prefix=$(readlink -f -- "$1")

require_dotnet
install_missing gcc libc6-dev binutils zlib1g-dev
say "Compiling the C library."
dotnet publish "$root/src/AgFem.Exports" -v quiet --use-current-runtime -p:Native=true -o "$root/artifacts/exports"
install -D -m 755 "$root/artifacts/exports/AgFem.Exports.so" "$prefix/lib/libagfem.so.1"
ln -sf libagfem.so.1 "$prefix/lib/libagfem.so"
install -m 644 -t "$prefix/lib" "$root/artifacts/native/libagfem_kernels.a"
[[ ! -e $root/artifacts/native/libagfem_cad.so ]] || install -m 755 -t "$prefix/lib" "$root/artifacts/native/libagfem_cad.so"
install -D -m 644 -t "$prefix/include/agfem" "$root/native/include/agfem"/{agfem,convert,dealii,penalty,types}.h
install -D -m 644 -t "$prefix/include/agfem/dealii" "$root/native/include/agfem/dealii"/*.h
install -D -m 644 -t "$prefix/lib/cmake/AgFem" "$root/cmake"/AgFem{Config,DealII}.cmake
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")
sed "s/@VERSION@/$version/" "$root/cmake/AgFemConfigVersion.cmake.in" >"$prefix/lib/cmake/AgFem/AgFemConfigVersion.cmake"
for folder in "$root/examples"/*/; do
  find "$folder" -maxdepth 1 -type f -exec install -D -m 644 -t "$prefix/share/agfem/examples/$(basename "$folder")" {} +
done
sed -i "1s|^#:project .*|#:package AgFem@$version|" "$prefix/share/agfem/examples/scripts"/*.cs

dotnet restore "$root/src/AgFem.Cli" -v quiet
"$root/scripts/licences.sh" >"$root/artifacts/THIRD-PARTY-NOTICES.md"
install -D -m 644 -t "$prefix/share/agfem" "$root/artifacts/THIRD-PARTY-NOTICES.md"

# MSBuild reads commas and semicolons in a path as separators, so it never sees the user's.
say "Packing the C# library and the tool."
rm -rf "$root/artifacts/nuget"
for project in AgFem AgFem.Cli; do
  dotnet pack "$root/src/$project" -v quiet -p:Package=$project -o "$root/artifacts/nuget"
done
install -D -m 644 -t "$prefix/nuget" "$root/artifacts/nuget"/*.nupkg

[[ -z $(solver_lacks) ]] || say "The solver is left out of the NuGet packages, since $(solver_lacks)." \
  "They inspect, but cannot solve or compare. The plugin is complete."
say "Done. For CMake, set CMAKE_PREFIX_PATH to $prefix. The NuGet source is $prefix/nuget."
