#!/bin/sh
# Run a Windows command under Wine, in an activated environment that holds this clone:
#
#     sh scripts/wine.sh FOLDER python -m pytest
#
# The first run builds the environment in FOLDER, with a Windows Python from conda-forge. It needs micromamba,
# and Debian's wine, wine64 and binutils-mingw-w64-x86-64.
set -eu
mkdir -p "$1"
folder=$(cd "$1" && pwd)
shift
base=$folder/python venv=$folder/venv

# NumPy calls a function that Wine's own C library lacks, so the one that comes with Python goes first.
export WINEPREFIX="$folder/prefix" WINEDEBUG=-all WINEDLLOVERRIDES='ucrtbase=n,b;winedbg.exe,mscoree,mshtml=d'
export WINEPATH="Z:$venv/Scripts;Z:$base;Z:$base/Library/bin"
export LC_ALL=C.UTF-8 # for the names of files. Python still gets a Windows code page

if ! cmp -s constraints.txt "$folder/installed"; then
    for tool in micromamba wine x86_64-w64-mingw32-ld; do
        command -v $tool >/dev/null || { echo "$tool is missing: see scripts/wine.sh." >&2; exit 2; }
    done
    rm -rf "$base" "$venv"
    micromamba create --quiet --yes --platform win-64 --channel conda-forge --prefix "$base" python=3.12

    # Wine 8 lacks what _wmi and CopyFile2 call, and the source of random numbers that Rust's libraries use.
    rm "$base/DLLs/_wmi.pyd"
    echo 'import _winapi; del _winapi.CopyFile2' >"$base/Lib/sitecustomize.py"
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$folder/random.def"
    x86_64-w64-mingw32-ld --shared --entry 0 -o "$base/bcryptprimitives.dll" "$folder/random.def"
    # Its pipes mishandle an empty message, on which any ProcessPoolExecutor may hang.
    sed -i 's/send_bytes(b"")/send_bytes(b".")/' "$base/Lib/concurrent/futures/process.py"

    # Wine's Python needs pipes, not files, for its standard streams.
    : | wine "$base/python.exe" -m venv --without-pip "Z:$venv" 2>&1 | cat
    install="${PYTHON:-python3} -m pip install --quiet --no-compile --no-deps --target $venv/Lib/site-packages"
    $install --platform win_amd64 --python-version 3.12 --only-binary=:all: colorama editables pip \
        $(grep -vE '^(#|odfpy|mypy|ruff|grimp|import-linter|librt|ast_serialize)' constraints.txt)
    $install --constraint constraints.txt odfpy # it has no wheel
    : | wine "$venv/Scripts/python.exe" -m pip install --quiet --no-index --no-deps --no-build-isolation --editable . 2>&1 | cat
    test -e "$venv/Scripts/sangle.exe"
    cp constraints.txt "$folder/installed"
fi
exec wine cmd /c "$@"
