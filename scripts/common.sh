# shellcheck shell=bash
# What the launcher, build.sh and the scripts beside this one share. They set $root first.
: "${root:?}"
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1 MSBUILDTERMINALLOGGER=off

say() { printf 'agfem: %s\n' "$*" >&2; }

# The launcher passes this code on, and 1 would mean that a comparison differs.
die() {
  say "$*"
  exit 2
}

recorded() { [[ ! -e $root/artifacts/native/$1 ]] || echo "$(<"$root/artifacts/native/$1")"; }

# The DEAL_II_DIR of the last build, which holds until another is given. It is empty for the system's deal.II.
configured_dealii() { recorded dealii-dir.txt; }

wanted_dealii() { if [[ -n ${DEAL_II_DIR-} ]]; then readlink -m -- "$DEAL_II_DIR"; else configured_dealii; fi; }

# Why the configured deal.II cannot build the solver, or nothing.
solver_lacks() { recorded solver-lacks.txt; }

# Whether a part must be built. Folders are compared too, since deleting a file changes only its folder.
is_stale() {
  local product sources
  case $1 in
    cli) product=cli/AgFem.Cli sources=(src bindings/generated Directory.Build.props) ;;
    native) product=native/libagfem_solver.so sources=(native cmake) ;;
    kernels) product=native/libagfem_kernels.a sources=(native cmake) ;;
    cad) product=native/libagfem_cad.so sources=(native/src/cad native/include/agfem/cad.h) ;;
    fonts)
      [[ ! -d /usr/share/fonts/truetype/dejavu ]]
      return
      ;;
    gmsh)
      ! command -v gmsh >/dev/null
      return
      ;;
  esac
  [[ $1 == cli || $1 == cad || $(wanted_dealii) == "$(configured_dealii)" ]] || return 0
  local stamp=$root/artifacts/$1.stamp
  [[ ! -e $stamp || ! -e $root/artifacts/$product || -n $(find "${sources[@]/#/$root/}" -newer "$stamp" -print -quit) ]]
}

# Debian's deal.II is gigabytes, so its version is asked for first.
require_recent_dealii() {
  local version
  version=$(LC_ALL=C apt-cache policy libdeal.ii-dev | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p')
  local mend="Build version 9.4 or later, and set DEAL_II_DIR to its folder."
  [[ -n $version ]] || die "This distribution has no package libdeal.ii-dev. $mend"
  dpkg --compare-versions "${version#*:}" ge 9.4 ||
    die "This distribution's deal.II is $version, which is too old. $mend"
}

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]; }

# Installs those of some Debian packages that are missing, and says so first.
install_missing() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian, so nothing is installed. The build needs the equivalents of: $*"
    return
  fi
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "As root, run: apt-get install --no-install-recommends ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing with apt-get, which can take a few minutes: ${missing[*]}"
  "${as_root[@]}" apt-get -qq update >&2 || say "The package lists could not be refreshed; trying those at hand."
  [[ " ${missing[*]} " != *" libdeal.ii-dev "* ]] || require_recent_dealii
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq -y -o DPkg::Lock::Timeout=600 install --no-install-recommends "${missing[@]}" >&2
}

require_dotnet() {
  command -v dotnet >/dev/null || die "The .NET 10 SDK is missing. Install it from https://dot.net and run this again."
}

# Compiles a C# project to a native program in a folder. Without AVX2, its vectors have two lanes.
compile_program() {
  local vectors=()
  ! grep -qsw avx2 /proc/cpuinfo || vectors=(-p:IlcInstructionSet=x86-64-v3)
  install_missing gcc libc6-dev binutils zlib1g-dev
  dotnet publish "$1" -o "$2" -m:1 -v quiet -p:Native=true "${vectors[@]}"
}

passed=0 failed=0

# Runs a command as one named check, and carries on when it fails.
check() {
  local name=$1 start=$SECONDS
  shift
  if "$@"; then
    passed=$((passed + 1))
    echo "ok: $name ($((SECONDS - start)) s)"
  else
    failed=$((failed + 1))
    echo "FAILED: $name ($((SECONDS - start)) s)"
  fi
}

# Runs a test runner, and counts its tests. A sed script turns each summary line into "PASSED FAILED".
count_tests() {
  local summary=$1 log status=0 before=$failed good bad total=0
  shift
  log=$(mktemp)
  "$@" 2>&1 | tee "$log" || status=$?
  while read -r good bad; do
    passed=$((passed + good)) failed=$((failed + bad)) total=$((total + good + bad))
  done < <(sed -nE "$summary" "$log")
  rm -f "$log"
  # A runner that crashed, or that found no test, has failed too.
  if ((failed == before && (status != 0 || total == 0))); then failed=$((failed + 1)); fi
}

# Prints the tally as the last line, and fails if anything did.
report() {
  echo "$passed passed, $failed failed"
  ((failed == 0))
}
