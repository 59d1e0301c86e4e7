# shellcheck shell=bash
# Installing and building, shared by the scripts beside this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${FIXOPT_BUILD:-$root/build}

# install_packages LIST...: installs what the lists name and the machine lacks.
install_packages() {
  local package missing=() sudo=()
  if ! command -v dpkg-query >/dev/null; then
    echo "note: not a Debian system; install what $* name yourself" >&2
    return
  fi
  while read -r package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -qx installed || missing+=("$package")
  done < <(grep -hv '^\(#\|$\)' "$@")
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
  # An upgraded system header keeps an old date, so ninja would not notice it.
  [ ! -d "$build" ] || find "$build" -name '*.pch' -delete
}

# configure [CMAKE OPTION...]
configure() {
  local first=()
  [ -f "$build/build.ninja" ] || first=(-G Ninja -DFIXOPT_WERROR=ON
    -DCMAKE_C_COMPILER=clang-22 -DCMAKE_CXX_COMPILER=clang++-22)
  [ -z "${FIXOPT_ASSERTIONS:-}" ] || first+=("-DFIXOPT_ASSERTIONS=$FIXOPT_ASSERTIONS")
  cmake -S "$root" -B "$build" --log-level=WARNING "${first[@]}" "$@"
}

# compile TARGET...
compile() {
  ninja -C "$build" -j "$(nproc)" "$@"
}
