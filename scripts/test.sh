#!/usr/bin/env bash
# Sets up all that the tests need, builds, and runs them. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-debian-packages.sh
bash scripts/set-up.sh
npx vitest run "$@"
