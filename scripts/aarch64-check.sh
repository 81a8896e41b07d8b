#!/usr/bin/env bash
# Builds for aarch64, and under qemu-user runs the conformance cases and the tests of the search's
# filter. Then it traces a search, to check that the filter ran on NEON.
#
#   scripts/aarch64-check.sh
#
# It needs Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross, and one of the two
# toolchains that cross-cargo.sh names.
set -euo pipefail
cd "$(dirname "$0")/.."

target=aarch64-unknown-linux-gnu

fail() {
    echo "aarch64-check: $1" >&2
    exit 1
}

for program in qemu-aarch64 aarch64-linux-gnu-gcc; do
    command -v "$program" >/dev/null || fail "$program is not on PATH"
done
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
# With this mangling, symbols name a generic function's types, and so its instruction set.
export RUSTFLAGS=-Csymbol-mangling-version=v0

# Emulated, a debug build is too slow for the command's own timeout. The trace needs the symbols.
artifacts=$(scripts/cross-cargo.sh "$target" test --release --config profile.release.package.lcgscope.strip=false \
    --no-run --lib --test conformance --message-format json-render-diagnostics)

# The path of the program that cargo built for the target of this kind.
built() {
    sed -n "s/.*\"kind\":\[\"$1\"\].*\"executable\":\"\([^\"]*\)\".*/\1/p" <<<"$artifacts"
}

# The cases start the command by its path, which this kernel cannot run, so a script takes its place.
command=$(built bin)
work=$(mktemp -d)
mv "$command" "$work/lcgscope"
trap 'mv "$work/lcgscope" "$command"; rm -r "$work"' EXIT
printf '#!/bin/sh\nexec qemu-aarch64 "%s" "$@"\n' "$work/lcgscope" >"$command"
chmod +x "$command"

echo "== the filter's tests"
qemu-aarch64 "$(built lib)" search::filter:: | tee "$work/filter"
grep -q 'ok\. [1-9]' "$work/filter" || fail "the filter has no tests"

echo "== the instructions of a search"
# qemu logs each block of code, under its function's name, when it first runs.
qemu-aarch64 -d in_asm -D "$work/trace" "$work/lcgscope" search -m 2^64 --kind lcg --samples 20000 --threads 1 >/dev/null
vectors=$(awk '/^IN:/ { is_neon = /filter/ && /Neon/ } is_neon && /fml[as] +v[0-9]+\./ { n++ } END { print n + 0 }' "$work/trace")
((vectors > 0)) || fail "the filter ran no NEON instruction"
! grep -q '^IN:.*filter.*Fallback' "$work/trace" || fail "the filter ran its scalar fallback"
echo "the filter's NEON kernel ran, with $vectors distinct vector multiply-adds"

echo "== the conformance cases"
qemu-aarch64 "$(built test)"
