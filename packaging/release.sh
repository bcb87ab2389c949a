#!/usr/bin/env bash
# Writes a wheel and an archive for this system into target/dist: release.sh [PROFILE]
set -euo pipefail
cd "$(dirname "$0")/.."
profile=${1:-release}
dist=$PWD/target/dist

[[ -x target/python/bin/pip ]] || python3 -m venv target/python
target/python/bin/pip install -q maturin==1.16.0
rm -rf "$dist"
target/python/bin/maturin build --quiet --profile "$profile" --out "$dist"

# The wheel's command runs within the Python module, so the archive needs a binary of its own.
cargo build --quiet --locked --profile "$profile"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
install "target/${profile/#dev/debug}/iikae" "$work/iikae"
name=iikae-$("$work/iikae" --version | cut -d ' ' -f 2)-$(rustc --print host-tuple)
root=$work/$name
mkdir -p "$root"/{bin,share/{doc/iikae,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}}
mv "$work/iikae" "$root/bin"
iikae() { "$root/bin/iikae" "$@"; }
iikae completions bash >"$root/share/bash-completion/completions/iikae"
iikae completions zsh >"$root/share/zsh/site-functions/_iikae"
iikae completions fish >"$root/share/fish/vendor_completions.d/iikae.fish"
iikae man --output "$root/share/man/man1" >/dev/null
iikae licenses >"$root/share/doc/iikae/LICENSES"
cp -R README.md README.ja.md CONTRIBUTING.md LICENSE docs "$root/share/doc/iikae"
tar -czf "$dist/$name.tar.gz" -C "$work" "$name"
ls "$dist"
