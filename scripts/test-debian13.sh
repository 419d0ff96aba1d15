#!/usr/bin/env bash
# Runs the README's two commands and the package test on Debian 13, in a root file system that is kept for later runs.
# Usage, as root: scripts/test-debian13.sh FOLDER [COMMAND...]. A command runs there in place of the three.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

if (($# == 0 || EUID != 0)) || [[ -z $1 || $1 == -* ]]; then
  say "Run this as root, with a folder for Debian 13: scripts/test-debian13.sh FOLDER [COMMAND...]"
  exit 2
fi
system=$(readlink -m -- "$1")
shift
[[ $system/ != "$root"/* ]] || die "Choose a folder outside the repository, which is copied into it."
require_dotnet
sdk=$(dirname "$(readlink -f "$(command -v dotnet)")")
clone=/root/agfem

# The system gets only what the .NET SDK needs, so that a package that build.sh forgets to install is missed.
make_system() {
  [[ -e $system/.agfem-started || -z $(ls -A "$system" 2>/dev/null) ]] ||
    die "$system is not empty. Choose a new folder."
  local mirror
  # shellcheck disable=SC2016 # apt expands this field.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  [[ -n $mirror ]] || die "apt knows no Debian mirror. On Debian, run apt-get update first."
  mkdir -p "$system"
  touch "$system/.agfem-started"
  say "Installing Debian 13 in $system, which takes a few minutes."
  debootstrap --variant=minbase --include=ca-certificates,libicu76 trixie "$system" "$mirror" >/dev/null
  # Packages that are installed there must start no services.
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$system/usr/sbin/policy-rc.d"
  mv "$system/.agfem-started" "$system/.agfem-complete"
}

# The mounts live in a namespace of their own, so they end with the command, and the folder can then be deleted.
inside() {
  # shellcheck disable=SC2016 # The inner shell expands these.
  unshare --mount bash -ec '
    system=$1 sdk=$2 nuget=$3
    shift 3
    for folder in /proc /sys /dev; do mount --rbind "$folder" "$system$folder"; done
    mount --bind -o ro "$sdk" "$system/opt/dotnet"
    mount --bind "$nuget" "$system/root/.nuget"
    exec chroot "$system" "$@"' - "$system" "$sdk" "$HOME/.nuget" \
    env -i -C "$clone" HOME=/root LANG=C.UTF-8 DOTNET_ROOT=/opt/dotnet PATH=/opt/dotnet:/usr/sbin:/usr/bin \
    SSL_CERT_FILE=/etc/host-certificates.crt NUGET_CERT_REVOCATION_MODE="${NUGET_CERT_REVOCATION_MODE:-online}" \
    CMAKE_BUILD_PARALLEL_LEVEL="${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" "$@"
}

install_missing debootstrap rsync
[[ -e $system/.agfem-complete ]] || make_system
mkdir -p "$system/opt/dotnet" "$system/root/.nuget" "$HOME/.nuget"
cp /etc/hosts /etc/resolv.conf "$system/etc"
cp /etc/ssl/certs/ca-certificates.crt "$system/etc/host-certificates.crt"
# Files are compared by content and get a new time when they differ, so that the builds there redo just enough.
rsync -rlp --checksum --delete --exclude=/{.git,artifacts,results} "$root/" "$system$clone"

if (($#)); then
  inside "$@"
  exit
fi
tally='s/^([0-9]+) passed, ([0-9]+) failed$/\1 \2/p'
check "solve the bracket" inside ./agfem solve examples/cases/bracket.toml
count_tests "$tally" inside ./build.sh test
count_tests "$tally" inside scripts/test-package.sh
report
