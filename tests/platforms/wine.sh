#!/bin/sh
# Runs the wheel and its portable tests with Windows builds of Python, under Wine.
# Needs 64-bit Wine and micromamba. Usage: wine.sh PYTHON [PYTEST ARGUMENTS]
set -eu
host_python=$1
shift
work=$PWD/build/windows
wine=$(PATH=/usr/lib/wine:$PATH command -v wine64 || command -v wine) ||
    { echo "This needs Wine; run: sudo apt-get install wine64" >&2; exit 1; }
command -v micromamba >/dev/null ||
    { echo "This needs micromamba, to fetch Python for Windows." >&2; exit 1; }
# NumPy needs functions that Wine's C library lacks. Microsoft's own comes with this Python.
export WINEPREFIX="$work/prefix" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe=;ucrtbase=n,b"
mkdir -p "$work"
[ -d "$WINEPREFIX" ] || "$wine" winecfg -v win10

rm -f "$work"/*.whl
"$host_python" -m pip wheel -q --no-deps -w "$work" .
wheel=$(echo "$work"/*.whl)

for version in ${WINDOWS_PYTHONS:-3.11 3.13}; do
    python=$work/$version
    [ -e "$python/python.exe" ] ||
        micromamba create -q -y -p "$python" --platform win-64 -c conda-forge "python=$version"
    # Python 3.12 and later ask WMI for the system's name, which Wine 8 does not survive.
    rm -f "$python/DLLs/_wmi.pyd"
    # Unlike pip, uv picks the dependencies that are marked for Windows.
    "$host_python" -m uv pip install -q --only-binary :all: --reinstall-package beatlight \
        --python-platform x86_64-pc-windows-msvc --python-version "$version" \
        --target "$python/Lib/site-packages" "$wheel" pytest
    echo "Python $version"
    # -I keeps the checkout off the path, so that it is the wheel that runs. Wine wants pipes.
    { true | "$wine" "$python/python.exe" -I -m pytest -q --noconftest -c tests/platforms/installed.ini \
        tests/platforms/test_installed.py "$@" 2>&1 && echo ok >"$work/passed"; } | cat
    rm "$work/passed" 2>/dev/null || exit 1
done
