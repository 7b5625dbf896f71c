#!/usr/bin/env bash
# Sets up all that the tests need, builds, and runs them. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-debian-packages.sh
if [[ node_modules/.package-lock.json -nt package-lock.json ]]; then npm run build; else npm ci; fi
npx vitest run "$@"
