#!/usr/bin/env bash
# Prints the licences of the libraries that the packages carry, from what NuGet restored. scripts/package.sh calls it.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
assets=("$root/artifacts/obj"/AgFem.{Cli,Exports}/project.assets.json)
cache=$(sed -nE 's|.*"packagesPath": "(.*)",?$|\1|p' "${assets[0]}")

# The compilers among them are not carried, except for the runtime that the ahead-of-time compiler links in.
mapfile -t packages < <(sed -nE 's|.*"path": "([a-z0-9][^/"]*/[^/"]+)",?$|\1|p' "${assets[@]}" |
  grep -viE 'illink|crossgen|^runtime\.' | sort -u)

# The text of an element in a package's description.
field() { sed -nE "s|.*<$2( [^>]*)?>([^<]*)</$2>.*|\2|p" "$cache/$1"/*.nuspec | sed -n 1p; }

cat <<'TEXT'
# Third-party notices

## .NET libraries

The .NET tool carries those of the command line. libagfem.so carries Tomlyn and the .NET runtime, which is listed as
Microsoft.DotNet.ILCompiler. The C# library carries none, and depends on Tomlyn.

| Library | Licence | Version | Copyright |
|---|---|---|---|
TEXT
for package in "${packages[@]}"; do
  licence=$(field "$package" license)
  [[ -n $licence ]] || licence=$(field "$package" licenseUrl)
  echo "| $(field "$package" id) | $licence | ${package#*/} | $(field "$package" copyright) |"
done

cat <<'TEXT'

## C++ libraries

The native libraries in the NuGet packages link to the machine's own deal.II and its dependencies, and carry none of
those files. They hold code that was compiled from the headers of these:

| Library | Licence |
|---|---|
| deal.II | LGPL-2.1-or-later |
| Trilinos | BSD-3-Clause, and LGPL-2.1-or-later for some packages, such as Amesos |
| Boost | BSL-1.0 |
| Open CASCADE, where CAD files are read | LGPL-2.1-only WITH OCCT-exception-1.0 |
| GNU C++ library | GPL-3.0-or-later WITH GCC-exception-3.1 |
TEXT

# Packages of one family ship the same texts.
declare -A printed
for package in "${packages[@]}"; do
  while read -r file; do
    sum=$(cksum <"$file")
    [[ -z ${printed[$sum]-} ]] || continue
    printed[$sum]=1
    printf '\n## %s of %s\n\n' "${file##*/}" "$(field "$package" id)"
    sed 's/\r$//; s/^/    /' "$file"
  done < <(find "$cache/$package" -maxdepth 1 -type f | grep -iE '/(licen[cs]e|third-party-notices)[^/]*$' | sort)
done
