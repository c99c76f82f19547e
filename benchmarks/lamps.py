"""Times lamps that answer late against the beat, from outside the program.

    python -m benchmarks.lamps

A synthetic groove plays into a virtual microphone. Each stand-in lights up a fixed time after it
gets a message, and its `latency_ms` says so. One more is as slow as the slowest and is not told,
to show what the delay would cost. It fails if any of the others misses the beat by over 15 ms in
one beat of twenty. Needs Linux and the packages in tests/system-packages.txt.
"""

import json
import struct
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from lifx_emulator.factories import create_color_light
from numpy.typing import NDArray

from beatlight.outputs.finding import pair
from tests.support import lamps, wait_for
from tests.support.party import Party
from tests.support.program import Program
from tests.support.virtual_mic import VirtualMic

SETTLING_S, MEASURED_S = 10, 30
WITHIN_MS = 15
# A rise by this share of the full level is a hit.
HIT = 0.2


class StandIn(NamedTuple):
    """A lamp that shows each message `late_ms` after it has come."""

    keys: dict[str, Any]
    late_ms: int
    device: Any  # its `heard` has each packet, with the time that it came
    level_in: Callable[[bytes], float | None]  # None for a packet that sets no light

    def messages(self, since: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Returns when each message was shown, and its level."""
        heard = [(at, self.level_in(packet)) for at, packet in self.device.heard if at > since]
        times, levels = np.array([each for each in heard if each[1] is not None]).T
        return times + self.late_ms / 1000, levels


def _lifx_level(packet: bytes) -> float | None:
    is_a_colour = packet[32] == 102
    return struct.unpack_from("<H", packet, 41)[0] / 0xFFFF if is_a_colour else None


def _nanoleaf_level(packet: bytes) -> float:
    return max(packet[4:7]) / 255


def _wiz_level(packet: bytes) -> float | None:
    dimming = json.loads(packet)["params"].get("dimming")
    return None if dimming is None else dimming / 100


def _stand_ins(stack: ExitStack, settings_path: Path) -> list[StandIn]:
    """Starts a LIFX, a Nanoleaf and two WiZ stand-ins. The last one's delay is not set."""
    bulb = stack.enter_context(lamps.TappedLifx(create_color_light()))
    panels = stack.enter_context(lamps.MockNanoleaf())
    panels.is_pairing = True
    pair(lamps.made(panels.keys).settings, settings_path)
    told, untold = (stack.enter_context(lamps.MockWiz()) for _ in range(2))
    return [
        StandIn(bulb.keys | {"latency_ms": 0}, 0, bulb, _lifx_level),
        StandIn(panels.keys | {"latency_ms": 40}, 40, panels.stream, _nanoleaf_level),
        StandIn(told.keys | {"latency_ms": 120}, 120, told, _wiz_level),
        StandIn(untold.keys | {"latency_ms": 0}, 120, untold, _wiz_level),
    ]


def report(lamp: StandIn, since: float, beats: NDArray[np.float64]) -> bool:
    """Prints how far from each beat the lamp's nearest hit was. Tells whether that is in time."""
    times, levels = lamp.messages(since - 1)
    hits = times[1:][np.diff(levels) > HIT]
    errors_ms = 1000 * abs(hits - beats[:, None]).min(axis=1)
    median, p95 = np.percentile(errors_ms, [50, 95])
    busiest = (np.searchsorted(times, times + 1) - np.arange(len(times))).max()
    print(
        f"{lamp.keys['type']}, {lamp.late_ms} ms late, latency_ms {lamp.keys['latency_ms']}: "
        f"{len(beats)} beats, median error {median:.1f} ms, p95 {p95:.1f} ms, "
        f"at most {busiest} messages a second"
    )
    return bool(p95 <= WITHIN_MS)


def main() -> int:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        path, mic = folder / "config.yaml", stack.enter_context(VirtualMic())
        mic.start()
        stand_ins = _stand_ins(stack, path)
        path.write_text(json.dumps({"effect": "pulse", "lights": [it.keys for it in stand_ins]}))
        program = Program(folder / "run", ["run", "--config", path], env=mic.whole_environment)
        stack.callback(program.kill)
        wait_for(lambda: all(each.device.heard for each in stand_ins))
        party = stack.enter_context(Party(mic))
        time.sleep(SETTLING_S)
        since = time.monotonic()
        time.sleep(MEASURED_S)
        beats = party.beat_times(since)[:-2]
        *told, untold = [report(each, since, beats[beats > since]) for each in stand_ins]
    return 0 if all(told) and not untold else 1


if __name__ == "__main__":
    sys.exit(main())
