#!/usr/bin/env bash
# Installs the npm packages if they are not there, and builds isobind.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ node_modules/.package-lock.json -nt package-lock.json ]]; then npm run build; else npm ci; fi
