"""Checks that whoever runs the show may open its devices."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from beatlight.board import Board
from beatlight.config import Config
from beatlight.doctor.finding import Finding
from beatlight.doctor.wiring import spi_frames, ws281x_pins
from beatlight.outputs.wired.ws281x import SPI_PIN

SERVICE_USER = "beatlight"
PWM_DROP_IN = "/etc/systemd/system/beatlight.service.d/pwm.conf"


class Account(NamedTuple):
    """A Linux user, with the groups that they are in."""

    name: str
    user_id: int
    group_ids: list[int]

    def may_write(self, path: Path) -> bool:
        file = path.stat()
        is_member = file.st_gid in self.group_ids
        bit = 0o200 if file.st_uid == self.user_id else 0o020 if is_member else 0o002
        return self.user_id == 0 or bool(file.st_mode & bit)


def accounts() -> list[Account]:
    """Returns the user who is asking, and the service's user if it is installed."""
    found = []
    if sys.platform == "linux":
        import pwd

        with suppress(KeyError):
            name = pwd.getpwuid(os.geteuid()).pw_name
            found.append(Account(name, os.geteuid(), [os.getegid(), *os.getgroups()]))
        with suppress(KeyError):
            user = pwd.getpwnam(SERVICE_USER)
            groups = os.getgrouplist(SERVICE_USER, user.pw_gid)
            found.append(Account(SERVICE_USER, user.pw_uid, groups))
    return found


def check_permissions(board: Board, config: Config, account: Account) -> Iterator[Finding]:
    """Checks that this user may open a Pi's strip and microphone."""
    if board.chip is None:
        return
    pins, is_service = ws281x_pins(config), account.name == SERVICE_USER
    is_root = account.user_id == 0 or (is_service and board.path(PWM_DROP_IN).exists())
    groups = {board.path(device): "spi" for device, _ in spi_frames(config)}
    groups |= dict.fromkeys(sorted(board.path("/dev/snd").glob("pcm*c"))[:1], "audio")
    if SPI_PIN in pins:
        groups[board.path("/dev/gpiomem")] = "gpio"
    failures = [
        (f"{account.name} may not open {path.name}", group_advice(path, group, account))
        for path, group in groups.items()
        if path.exists() and not account.may_write(path)
    ]
    if set(pins) - {SPI_PIN}:
        advice = "run `sudo systemd/install.sh --pwm`" if is_service else "run it with sudo"
        failures.append((f"ws281x needs root, which {account.name} is not", advice))
    if is_root or not failures:
        yield Finding("ok", "permissions", f"{account.name} may open the devices")
    else:
        yield from (Finding("FAIL", "permissions", text, advice) for text, advice in failures)


def group_advice(path: Path, group: str, account: Account) -> str:
    """Says how to give this user access to a device through a group."""
    if not path.stat().st_mode & 0o020:
        return f'give it GROUP="{group}", MODE="0660" with a rule in /etc/udev/rules.d'
    then = "restart the service" if account.name == SERVICE_USER else "log in again"
    return f"run `sudo adduser {account.name} {group}` and {then}"
