#!/usr/bin/env bash
# Measures isobind's speed beside bindgen's, and its growth with the input. It installs what that needs.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-debian-packages.sh
bash scripts/install-debian-packages.sh bindgen libclang-14-dev
node scripts/build.js
for bench in bindgen scaling progress; do node "bench/$bench.js"; done
