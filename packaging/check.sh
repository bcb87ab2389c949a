#!/usr/bin/env bash
# Uses what release.sh wrote as a user without Rust would, outside the checkout.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

python3 -m venv environment
environment/bin/pip install -q "$root"/target/dist/*.whl pandas
PATH=/usr/bin:/bin environment/bin/iikae --quiet demo >/dev/null
mkdir talks
cp "$root/fixtures/demo/set-a.txt" talks
cp "$root/fixtures/demo/test.txt" .
sed -n '/^```python$/,/^```$/{/```/d;p}' "$root/docs/python.md" | PATH=/usr/bin:/bin environment/bin/python | grep 'Name: count'

tar -xzf "$root"/target/dist/*.tar.gz --strip-components 1
bin/iikae check --db iikae-demo.db
grep -q strip-fillers share/bash-completion/completions/iikae
grep -q SYNOPSIS share/man/man1/iikae.1
