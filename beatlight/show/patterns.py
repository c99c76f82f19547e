"""Shows fixed pixels on lights with no show running, for `test-strip` and `setup`."""

import time
from collections.abc import Callable, Sequence

from beatlight import timebase
from beatlight.config.room import Light
from beatlight.errors import BeatlightError
from beatlight.lights import Pixels, power
from beatlight.show.fanout import Fanout, RoomFrame
from beatlight.show.renderer import Drawn
from beatlight.tracking import BeatState

# Network controllers go back to their own effects unless frames keep coming.
FRAME_S = 0.1
OPENING_S = 3.0


class PatternShow:
    """Opens some lights at once, and shows patterns on them. Closing it leaves them dark."""

    def __init__(self, lights: Sequence[Light], settings_path: str = "") -> None:
        self._fanout = Fanout(settings_path=settings_path)
        self._workers = self._fanout.arrange(
            [light.with_strip(fps=1 / FRAME_S) for light in lights]
        )
        self._fanout.wait_until_tried(OPENING_S)
        self._fanout.refit()

    @property
    def lights(self) -> list[Light]:
        """The lights in the shapes that their devices report."""
        return [each.light for each in self._fanout.fitted]

    def refusal(self) -> BeatlightError | None:
        """Returns the error of a light that cannot open without a person's help, if any."""
        return next((worker.refusal for worker in self._workers if worker.refusal), None)

    def failing(self) -> list[str]:
        """Returns the names of the lights that take no frames."""
        return [it.name for it in self._workers if it.problem not in ("", it.destination.warning)]

    def show(self, pattern: Callable[[Light], Pixels]) -> None:
        """Sends each light's chain one frame, within its current limit, and waits for the next."""
        pixels = {}
        for light in self.lights:
            frame, limit_ma = pattern(light), light.chain.strip.max_current_ma
            pixels[light.name] = frame if limit_ma == "off" else power.limited(frame, limit_ma)
        due = timebase.now() + max(self._fanout.delays_s)
        self._fanout.offer([RoomFrame(Drawn(BeatState(), pixels, ()), due, self._fanout.rates)])
        time.sleep(FRAME_S)

    def close(self) -> None:
        self._fanout.close()
