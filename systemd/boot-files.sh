# shellcheck shell=sh disable=SC2154,SC2034
# The part of install.sh that changes the Pi's boot files. It runs only with --boot.

begin_mark='# beatlight: begin'
end_mark='# beatlight: end'
spi_buffer=spidev.bufsiz=32768 # 1,355 RGB LEDs in one frame
blacklist=$root/etc/modprobe.d/beatlight.conf

find_boot_files() {
    for boot_folder in "$root/boot/firmware" "$root/boot"; do
        boot_config=$boot_folder/config.txt cmdline=$boot_folder/cmdline.txt
        if [ -f "$boot_config" ] && [ -f "$cmdline" ]; then
            [ "$(grep -c "^$begin_mark" "$boot_config")" = "$(grep -c "^$end_mark" "$boot_config")" ] ||
                fail "$boot_config has only half of beatlight's block; remove the rest of it"
            return 0
        fi
    done
    fail "no config.txt and cmdline.txt in $root/boot/firmware; off a Pi, leave --boot out"
}

# rewrite FILE TEXT: the new file is whole on the card before it takes the old one's place.
rewrite() {
    [ "$(cat "$1")" != "$2" ] || return 0
    reboot=1
    backup=$1.before-beatlight number=1
    while [ -e "$backup" ]; do
        number=$((number + 1))
        backup=$1.before-beatlight.$number
    done
    run cp "$1" "$backup"
    echo "+ change $1:"
    printf '%s\n' "$2" | diff "$1" - | grep '^[<>]' || true
    [ -n "$dry" ] || { printf '%s\n' "$2" >"$1.new" && sync "$1.new" && mv "$1.new" "$1"; }
}

# Lines that were added below ours stood under [all], and must stay so without ours.
others_boot_lines() {
    awk -v begin="$begin_mark" -v end="$end_mark" '
        index($0, begin) == 1 { ours = 1 }
        !ours { if (below) print "[all]"; below = 0; print }
        index($0, end) == 1 { ours = 0; below = 1 }' "$boot_config"
}

own_boot_lines() {
    printf '%s\n' "$begin_mark" '[all]' dtparam=spi=on
    [ -z "$i2s" ] || echo dtoverlay=googlevoicehat-soundcard
    # SPI's clock is divided from the core's, which must therefore hold still. By section, so
    # that the card can move to another Pi.
    printf '%s\n' '[pi0]' core_freq=250 '[pi3]' core_freq=250 '[pi02]' core_freq=250 \
        '[pi4]' core_freq=500 core_freq_min=500 '[all]' "$end_mark"
}

change_boot_files() {
    if sed -n "/^$begin_mark/,/^$end_mark/p" "$boot_config" | grep -q googlevoicehat; then i2s=1; fi
    rewrite "$boot_config" "$(printf '%s\n' "$(others_boot_lines)" && own_boot_lines)"
    # It must stay one line. A size that the user chose stands.
    grep -q 'spidev\.bufsiz=' "$cmdline" ||
        rewrite "$cmdline" "$(head -n 1 "$cmdline" | tr -d '\r') $spi_buffer"
    if [ -n "$pwm" ] && [ ! -e "$blacklist" ]; then # onboard audio uses PWM too
        reboot=1
        echo 'blacklist snd_bcm2835' | run install -D -m 644 /dev/stdin "$blacklist"
    fi
}

undo_boot_files() {
    rewrite "$boot_config" "$(others_boot_lines)"
    rewrite "$cmdline" "$(sed "s/ $spi_buffer\b//" "$cmdline")"
    run rm -f "$blacklist"
}
