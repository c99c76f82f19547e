#!/bin/sh
# Usage: boot.sh ROOT SOUND_FOLDER, as the first process of new namespaces.
# Boots systemd with what the installer put into ROOT laid over this machine's files, read-only.
# It knows no unit but those, so none of this machine's services start.
set -eu
[ $$ = 1 ] || exit 2

mount -t tmpfs -o mode=755 run /run
mkdir /run/units /run/nothing /run/dev /run/etc /run/work /run/installed
mount --bind "$1" /run/installed
mount --bind /run/installed/opt /opt
mount -t overlay -o "lowerdir=/etc,upperdir=/run/etc,workdir=/run/work" etc /etc
mkdir -p /etc/beatlight /run/sound
mount --bind /run/installed/etc/beatlight /etc/beatlight
mount --bind "$2" /run/sound
cp -p /run/installed/etc/passwd /run/installed/etc/group /run/installed/etc/beatlight-web.env /etc/
cp -R /run/installed/etc/systemd/system/beatlight.service* /run/units/
for target in default sysinit basic shutdown; do
    printf '[Unit]\nDefaultDependencies=no\n' >"/run/units/$target.target"
done

mount -t tmpfs -o mode=755 dev /run/dev
cp -a /dev/null /dev/zero /dev/random /dev/urandom /dev/tty /run/dev/
mount -n --move /run/dev /dev
mkdir /dev/pts
mount -t devpts -o newinstance,ptmxmode=600 pts /dev/pts
for scratch in /tmp /var/tmp; do mount -t tmpfs scratch $scratch; done
mount -t sysfs -o ro sys /sys
mount -t cgroup2 cgroup /sys/fs/cgroup
mount --bind -o ro /proc/sys /proc/sys
mount -o remount,bind,ro /

exec setpriv --bounding-set=-sys_boot,-sys_module,-sys_time env -i container=test \
    SYSTEMD_UNIT_PATH=/run/units SYSTEMD_GENERATOR_PATH=/run/nothing \
    SYSTEMD_ENVIRONMENT_GENERATOR_PATH=/run/nothing \
    /lib/systemd/systemd --log-target=null --show-status=no
