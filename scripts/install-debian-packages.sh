#!/usr/bin/env bash
# Installs those of the named packages that are missing. With none named, it takes all in debian-packages.txt.
set -euo pipefail

wanted=("$@")
(($# > 0)) || wanted=($(<"$(dirname "$0")/debian-packages.txt"))
if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian. You need the equivalents of: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for package in "${wanted[@]}"; do
  [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

echo "Installing the Debian packages that this needs: ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
