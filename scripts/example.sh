#!/usr/bin/env bash
# Sets up what an example needs, then generates, builds and runs it. The default is examples/sqlite.
set -euo pipefail
scripts=$(cd "$(dirname "$0")" && pwd)
example=${1:-sqlite}

cd "$scripts/../examples/$example"
if [[ $example == sqlite* ]]; then
  bash "$scripts/install-debian-packages.sh" gcc gfortran binutils libsqlite3-dev
else
  bash "$scripts/install-debian-packages.sh"
fi
bash "$scripts/set-up.sh"
bash "$scripts/build-example.sh"
out/main
