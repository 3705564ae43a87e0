#!/bin/sh
# Installs whatever is missing of the tools that the tests and comparison runs use.
set -eu
cd "$(dirname "$0")"

missing=
need() { # COMMAND PACKAGE
    command -v "$1" >/dev/null || missing="$missing $2"
}
need minizinc minizinc
need fzn-gecode flatzinc
need cadical cadical
need chromium chromium
need node nodejs
need npm npm

fail() {
    echo "install-tools: $1" >&2
    exit 1
}

if [ -n "$missing" ]; then
    command -v apt-get >/dev/null ||
        fail "this system has no apt-get. Install its equivalents of these Debian packages, then run this again:$missing"
    as_root=
    if [ "$(id -u)" -ne 0 ]; then
        command -v sudo >/dev/null || fail "there is no sudo. As root, run: apt-get install$missing"
        as_root=sudo
    fi
    $as_root apt-get update
    # shellcheck disable=SC2086 # one word a package
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends $missing
fi

npm ls minizinc >/dev/null 2>&1 || npm install --no-package-lock --no-audit --no-fund
