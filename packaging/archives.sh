#!/usr/bin/env bash
# Builds an archive for each system that is named: linux, windows, or by default both. See docs/install.md.
set -euo pipefail
cd "$(dirname "$0")/.."
built=$(realpath -m "${CARGO_TARGET_DIR:-target}")
name=gmdss-rig-$(cargo pkgid | sed 's/.*[#@]//')
out=$built/archives
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$out"

build_for_windows() {
    if [ -d "$(rustc --print sysroot)/lib/rustlib/$1" ]; then
        cargo build --release --locked --target "$1" --target-dir "$built/windows"
    else
        # The release profile leaves most dependencies unoptimised, and that would include the standard library.
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo build -Zbuild-std --release --locked --target "$1" \
            --target-dir "$built/windows" --config=profile.release.package.{std,core,alloc,compiler_builtins}.opt-level=3
    fi
}

# The Linux program writes the manual for both.
cargo build --release --locked
[ $# -gt 0 ] || set -- linux windows
for system in "$@"; do
    folder=$scratch/$system/$name
    mkdir -p "$folder"
    case $system in
    linux)
        target=$(rustc --print host-tuple) archive=$name-linux.tar.gz pack=(tar --owner=0 --group=0 -czf)
        strip -o "$folder/gmdss-rig" "$built/release/gmdss-rig"
        ;;
    windows)
        target=x86_64-pc-windows-gnu archive=$name-windows.zip pack=(zip -qr)
        build_for_windows "$target"
        x86_64-w64-mingw32-strip -o "$folder/gmdss-rig.exe" "$built/windows/$target/release/gmdss-rig.exe"
        ;;
    *)
        echo "error: \"$system\" is neither linux nor windows" >&2
        exit 2
        ;;
    esac
    "$built/release/gmdss-rig" manual "$folder/manual" >/dev/null
    cp LICENSE-MIT LICENSE-APACHE "$folder"
    python3 packaging/licences.py "$target" >"$folder/THIRD-PARTY-LICENCES.txt"
    (cd "$scratch/$system" && "${pack[@]}" "$archive" "$name" && sha256sum "$archive" >"$archive.sha256")
    mv "$scratch/$system/$archive"* "$out"
    echo "Wrote $out/$archive"
done
