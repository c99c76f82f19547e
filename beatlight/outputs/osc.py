"""`osc`: the beat itself, for VJ and lighting software."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

from beatlight import timebase
from beatlight.errors import BeatlightError
from beatlight.installing import pip_command
from beatlight.outputs.base import Frame
from beatlight.outputs.udp import Port, UdpOutput, UdpSettings
from beatlight.strip import StripSettings

STATUS_EVERY_S = 1.0
# A beat is waited for if it falls within this many frames: the next frame may come late.
WAIT_FRAMES, LONGEST_WAIT_S = 1.5, 0.15
# A beat that was missed by more than this is better left out.
LATEST_S = 0.1


class OscSettings(UdpSettings, frozen=True, kw_only=True, tag="osc"):
    port: Port = 9000


class Osc(UdpOutput[OscSettings]):
    def __init__(self, settings: OscSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        try:
            from pythonosc.osc_message_builder import OscMessageBuilder
        except ImportError:
            problem = f"the osc output needs python-osc; run: {pip_command('python-osc')}"
            raise BeatlightError(problem) from None
        self._builder = OscMessageBuilder
        self._locked = False
        self._status_due = self._frame_due = -math.inf
        self._told_beat: int | None = None
        self._bars = 0

    def packets(self, frame: Frame) -> Iterator[bytes]:
        state = frame.state
        wait_s = min(WAIT_FRAMES * (frame.due - self._frame_due), LONGEST_WAIT_S)
        self._frame_due = frame.due
        if state.locked != self._locked or frame.due >= self._status_due:
            self._locked, self._status_due = state.locked, frame.due + STATUS_EVERY_S
            yield self._message("lock", int(state.locked))
            if state.locked:
                yield self._message("bpm", float(state.bpm))
        if not state.locked:
            self._told_beat = None
            return
        current = math.floor(state.beats)
        if self._told_beat not in (current - 1, current, current + 1):
            self._told_beat = current
        for beat in range(self._told_beat + 1, current + 2):
            moment = frame.due + (beat - state.beats) * 60 / state.bpm
            if moment > frame.due + wait_s:
                break
            self._told_beat = beat
            if moment > timebase.now() - LATEST_S:
                yield from self._beat_at(moment, state.counts[1 + beat - current].position)

    def close(self) -> None:
        if self._locked:
            self._locked = False
            with suppress(OSError):
                self.transmit(self._message("lock", 0))
        super().close()

    def _beat_at(self, moment: float, position: int) -> list[bytes]:
        """Waits for the moment, which only holds up this output's own thread."""
        messages = [self._message("beat", position)]
        if position == 1:
            self._bars += 1
            messages.append(self._message("bar", self._bars))
        time.sleep(max(moment - timebase.now(), 0))
        return messages

    def _message(self, name: str, value: float) -> bytes:
        builder = self._builder(f"/beatlight/{name}")
        builder.add_arg(value)
        return builder.build().dgram
