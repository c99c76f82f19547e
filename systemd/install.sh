#!/bin/sh
# Installs beatlight as a service. Run it again to upgrade.
set -eu

usage() {
    cat <<'END'
Usage: sudo systemd/install.sh [OPTION]...

  --boot        also set the boot files up for the strip, keeping backups
  --i2s         with --boot: switch an I2S microphone on
  --pwm         drive the strip by PWM (ws281x, as root) instead of SPI; not on a Pi 5
  --web         turn the page on, for phones on your network, and print its address
  --dry-run     only print what would be done
  --uninstall   remove it all but the settings; with --boot, its boot lines too
  --root DIR    install into DIR instead of /, and start nothing

/etc/beatlight/config.yaml is written only if there is none. PYTHON names the interpreter.
END
}

fail() {
    echo "install.sh: $1" >&2
    exit "${2:-1}"
}

boot='' i2s='' pwm='' web='' dry='' uninstall='' root='' reboot=''
while [ $# -gt 0 ]; do
    case $1 in
    --boot) boot=1 ;;
    --i2s) i2s=1 ;;
    --pwm) pwm=1 ;;
    --web) web=1 ;;
    --dry-run) dry=1 ;;
    --uninstall) uninstall=1 ;;
    --root)
        [ -d "${2:-}" ] || fail "--root needs a folder that exists" 2
        root=$(cd "$2" && pwd) && root=${root%/} && shift
        ;;
    -h | --help) usage && exit ;;
    *) fail "unknown option $1; see --help" 2 ;;
    esac
    shift
done
[ -z "$i2s" ] || [ -n "$boot" ] || fail "--i2s changes the boot files; add --boot" 2
[ -n "$dry$root" ] || [ "$(id -u)" = 0 ] || fail "this needs root; run it with sudo"

umask 022 # the service's user must be able to read what is installed
here=$(cd "$(dirname "$0")" && pwd)
project=$(dirname "$here")
# Not whichever is first on the path: one in a home folder is hidden from the service.
python=${PYTHON:-/usr/bin/python3}
venv=$root/opt/beatlight
command=$root/usr/local/bin/beatlight
config=$root/etc/beatlight/config.yaml
unit=$root/etc/systemd/system/beatlight.service
enabled=$root/etc/systemd/system/multi-user.target.wants/beatlight.service
page=$root/etc/beatlight-web.env
sysusers=$root/etc/sysusers.d/beatlight.conf

run() {
    echo "+ $*"
    [ -n "$dry" ] || "$@"
}

# Whether this is the running system, and not an image or a chroot.
is_live() { [ -z "$root" ] && [ -d /run/systemd/system ]; }

has_chip() { grep -qas "brcm,$1" "$root/proc/device-tree/compatible"; }

# shellcheck source=systemd/boot-files.sh
. "$here/boot-files.sh"

install_packages() {
    [ -z "$root" ] && command -v apt-get >/dev/null || return 0
    missing=
    for package in python3-venv libportaudio2 libsndfile1 ${pwm:+gcc python3-dev} $(blas_package); do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    run apt-get update -qq
    # shellcheck disable=SC2086
    run apt-get install -y -qq --no-install-recommends $missing
}

# NumPy's 32-bit builds for the Pi do not carry their own.
blas_package() { [ "$(dpkg --print-architecture)" != armhf ] || echo libopenblas0; }

install_program() {
    run "$python" -m venv "$venv"
    # pip builds before it replaces, so a failure leaves the old version working.
    # The newest NumPy may have no build for a 32-bit Pi yet, and would take hours to compile.
    run "$venv/bin/python" -m pip install --quiet --no-cache-dir --disable-pip-version-check \
        --prefer-binary "${project}${pwm:+[pi]}" || fail "pip failed, as told above; is the network up?"
    run mkdir -p "$(dirname "$command")"
    run ln -sfn /opt/beatlight/bin/beatlight "$command"
}

# Save replaces the file in one step, so the service's group may write its folder too.
share_settings() {
    [ "$(id -u)" = 0 ] || return 0
    group=$(awk -F: '$1 == "beatlight" { print $3 }' "$root/etc/group" 2>/dev/null) || true
    run chgrp "${group:-beatlight}" "$(dirname "$config")"
    run chmod 2775 "$(dirname "$config")"
    # A file that its owner made read-only stays so, and a link is never followed.
    if [ -n "$(find "$config" -type f -perm -u=w 2>/dev/null)" ]; then
        run chgrp -h "${group:-beatlight}" "$config"
        run chmod g+w "$config"
    fi
    # Only its owner can read the lamps' keys, and `sudo beatlight setup` keeps that owner.
    pairings=$(dirname "$config")/pairings.json
    user=$(awk -F: '$1 == "beatlight" { print $3 }' "$root/etc/passwd" 2>/dev/null) || true
    [ -z "$pwm" ] || user=0
    [ -e "$pairings" ] || run install -T -m 600 /dev/null "$pairings"
    run chown -h "${user:-beatlight}" "$pairings"
}

# Only root may read the token; systemd hands it to the service. An earlier one is kept.
install_page() {
    [ ! -e "$page" ] || return 0
    echo "+ write a new token to $page"
    [ -z "$dry" ] || return 0
    token=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
    (umask 077 && printf 'BEATLIGHT_PAGE="--web 0.0.0.0:8080"\nBEATLIGHT_WEB_TOKEN=%s\n' "$token" >"$page.new")
    sync "$page.new" && mv "$page.new" "$page"
}

install_service() {
    if [ -e "$config" ] || [ -L "$config" ]; then
        echo "Keeping $config"
    else
        run install -D -m 644 "$project/config/raspberry-pi${pwm:+-pwm}.yaml" "$config"
    fi
    run install -D -m 644 "$here/beatlight.sysusers" "$sysusers"
    run systemd-sysusers ${root:+"--root=$root"} "$sysusers"
    share_settings
    [ -z "$web" ] || install_page
    run install -D -m 644 "$here/beatlight.service" "$unit"
    [ -z "$pwm" ] || run install -D -m 644 "$here/pwm.conf" "$unit.d/pwm.conf"
    run mkdir -p "$(dirname "$enabled")"
    run ln -sfn /etc/systemd/system/beatlight.service "$enabled"
}

start_service() {
    is_live || return 0
    run systemctl daemon-reload
    [ -z "$reboot" ] || return 0
    run systemctl reset-failed beatlight 2>/dev/null || true
    if ! run systemctl restart beatlight; then
        systemctl stop beatlight
        "$venv/bin/beatlight" doctor --config "$config" || true
        fail "installed, but it does not start; mend the above (--boot sets the boot files up)"
    fi
}

if [ -n "$uninstall" ]; then
    [ -z "$boot" ] || find_boot_files
    if is_live && [ -e "$unit" ]; then run systemctl stop beatlight; fi
    run rm -rf "$venv"
    run rm -f "$command" "$enabled" "$unit" "$unit.d/pwm.conf" "$sysusers" "$page"
    [ -n "$dry" ] || rmdir "$unit.d" 2>/dev/null || true
    [ -z "$boot" ] || undo_boot_files
    if is_live; then run systemctl daemon-reload; fi
    [ -n "$dry" ] || echo "Removed. $config and the user beatlight are kept."
    exit
fi

[ ! -e "$unit.d/pwm.conf" ] || pwm=1 # an upgrade keeps what was chosen
[ -z "$pwm" ] || ! has_chip bcm2712 || fail "PWM cannot drive a strip on a Pi 5; leave --pwm out" 2
"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "$python is not Python 3.11 or later; use Raspberry Pi OS Bookworm or later"
command -v systemd-sysusers >/dev/null || fail "there is no systemd here; use \`beatlight run\`"
[ -z "$boot" ] || find_boot_files
install_packages
install_program
install_service
[ -z "$boot" ] || change_boot_files
start_service
if [ -n "$dry" ]; then
    echo "Dry run: nothing was changed."
elif [ -n "$reboot" ]; then
    echo "Installed. Set the strip's length in $config, then: sudo reboot"
else
    echo "Installed. The settings are in $config; see how it is doing with: systemctl status beatlight"
fi
if [ -z "$dry" ] && [ -e "$page" ]; then "$venv/bin/python" -m beatlight doctor --page "$page"; fi
