#!/usr/bin/env bash
# Generates the bindings of the example in the working directory, and builds it as out/main. FC and CC choose compilers.
set -euo pipefail

node "$(dirname "$0")/../dist/cli.js" generate
field() { node -p "[JSON.parse(fs.readFileSync('isobind.config.json')).jobs[0].$1 ?? []].flat().join(' ')"; }
module=$(field module)
packages=$(field pkgConfig)
flags=()
for name in $(field libs); do flags+=("-l$name"); done

cd out
set -x
# Word splitting is wanted: the compilers may have flags, and pkg-config prints a list.
${CC:-cc} ${packages:+$(pkg-config --cflags $packages)} -c "${module}_shim.c"
${FC:-gfortran} "${module}_c.f90" "$module.f90" ../main.f90 "${module}_shim.o" "${flags[@]}" \
  ${packages:+$(pkg-config --libs $packages)} -o main
