"""Causes what goes wrong in a long night. Each fault checks that the show noticed, and ends."""

import os
import signal
import time
from collections.abc import Callable

from benchmarks.soak.rig import Rig
from tests.support.processes import family

OUTAGE_S = 8.0
NOTICING_S = 20


def wait_for(condition: Callable[[], object], what: str) -> None:
    """Waits until a condition holds. It asks seldom, so as to be no load on the show."""
    deadline = time.monotonic() + NOTICING_S
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {NOTICING_S} s for {what}")
        time.sleep(0.25)


def _wait_until_failing(rig: Rig, *lights: str) -> None:
    def is_so() -> bool:
        return tuple(each["output"] for each in rig.page.get("state")["failing"]) == lights

    wait_for(is_so, what=f"the failing lights to be {lights}")


def _reload(rig: Rig, settings: object, answer: str) -> None:
    """Writes these settings, sends SIGHUP, and waits for this answer in the log."""
    logged = len(rig.program.stderr)
    rig.program.write_config(settings)
    rig.program.process.send_signal(signal.SIGHUP)
    wait_for(lambda: answer in rig.program.stderr[logged:], what=answer)


def controller_restarts(rig: Rig) -> None:
    """Restarts the WLED controller with another length. Its stream must go on meanwhile."""
    leds = 270 - len(rig.shelf.frames[-1])
    rig.controller.switch_off()
    _wait_until_failing(rig, "shelf")
    rig.controller.set_up(count=leds)
    rig.controller.switch_on()
    _wait_until_failing(rig)
    wait_for(lambda: len(rig.shelf.frames[-1]) == leds, what="the new length")


def cable_is_pulled(rig: Rig) -> None:
    with rig.out_of_order("cable"):
        earlier = rig.cable.chunks
        rig.cable.unplug()
        _wait_until_failing(rig, "cable")
        time.sleep(OUTAGE_S)
        rig.cable.plug_in()
        rig.cable.chunks[:0] = earlier
        _wait_until_failing(rig)


def microphone_freezes(rig: Rig) -> None:
    rig.mic.freeze()
    wait_for(lambda: not rig.page.get("state")["hearing"], what="the microphone to be missed")
    time.sleep(OUTAGE_S / 2)
    rig.mic.thaw()


def capture_crashes(rig: Rig) -> None:
    _, capture = family(rig.program.process.pid)
    os.kill(capture, signal.SIGKILL)
    wait_for(lambda: set(family(rig.program.process.pid)[1:]) - {capture}, what="a new process")


def bad_settings_are_reloaded(rig: Rig) -> None:
    _reload(rig, "lights: [{type: ddp, leds: many}]", "the old settings stay")
    _reload(rig, rig.settings(), "read the settings again")


def light_is_rewired(rig: Rig) -> None:
    """Gives the DMX light another channel and back, which reopens its cable each time."""
    for channel in 4, 1:
        _reload(rig, rig.settings(start_channel=channel), "read the settings again")
        time.sleep(2)


def phone_leaves(rig: Rig) -> None:
    """Cuts one page off, and opens another that never reads what it is sent."""
    rig.viewer.is_connected = False
    _, stuck = rig.page.open_live()
    with stuck:
        stuck.sendall(b"\x81\x81\0\0\0\0n" * 500)  # each asks for a picture
        time.sleep(OUTAGE_S)
    rig.viewer.is_connected = True


def someone_edits_and_saves(rig: Rig) -> None:
    for effect in "sparks", "auto", "plasma", None:
        change = {"name": "shelf", "keys": {"effect": effect}}
        for route, body in ("/api/lights/change", change), ("/api/save", None):
            status, answer = rig.page.ask("POST", route, body)
            assert status == 200, answer
        time.sleep(2)


FAULTS = (
    controller_restarts,
    cable_is_pulled,
    microphone_freezes,
    bad_settings_are_reloaded,
    capture_crashes,
    light_is_rewired,
    phone_leaves,
    someone_edits_and_saves,
)
