"""What all smart lamps share: they are borrowed, sent few messages, watched, and given back."""

import logging
import math
import struct
import threading
import time
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TypeVar

import msgspec
import numpy as np
from numpy.typing import ArrayLike

from beatlight.errors import BeatlightError
from beatlight.lights import Pixels, StripSettings, colour
from beatlight.lights.segments import Segment
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.colourless import ColourlessGuard
from beatlight.outputs.lamps import pacing
from beatlight.outputs.lamps.colours import Amounts, SteadyHues, scaled
from beatlight.outputs.lamps.settings import LampSettings
from beatlight.retrying import ProblemLog
from beatlight.wires.http import NonsenseError
from beatlight.wires.udp import UdpSender

# UDP cannot tell that a lamp is off, so it is asked this often. One that is busy may miss a turn.
WATCH_EVERY_S, MISSES_FORGIVEN = 3.0, 1
# A lamp whose own light cannot be read or set again is left in this white.
WARM_WHITE_K = 2700

SettingsT = TypeVar("SettingsT", bound=LampSettings)
PuttingBack = Callable[[], None]

log = logging.getLogger(__name__)


def mapped(points: ArrayLike, are_lamps: bool = False) -> tuple[Segment, ...]:
    """Returns the shape of LEDs at these points, which have x to the right and y upwards."""
    downwards = np.asarray(points, float) * (1, -1)
    if not (np.isfinite(downwards).all() and np.ptp(downwards, axis=0).any()):
        return (Segment(leds=len(downwards), are_lamps=are_lamps),)
    return (Segment(map_points=downwards.tobytes(), are_lamps=are_lamps),)


@contextmanager
def expecting(settings: LampSettings) -> Iterator[None]:
    """Turns an answer that makes no sense into one line, which quotes nothing of it."""
    try:
        yield
    except (NonsenseError, msgspec.DecodeError, struct.error):
        raise BeatlightError(
            f"{settings.host} does not answer as {settings.maker} does; check its address and type"
        ) from None


class Lamp(Output[SettingsT]):
    """The base of each maker's output, which fills in the abstract methods.

    A lamp is left alone until the first frame that is not released. Its own light is then
    remembered, and put back when the show releases it or ends.
    """

    can_be_released = True
    closing_s = 3.0
    frames_per_s = 10.0  # the most that its maker allows
    repeat_s = 1.0  # a picture that stands still is sent this often, in case it was lost
    pixel_count = 1  # that `show` takes
    may_be_white = False  # it is one bulb, which may have no colours

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.sender = UdpSender(settings.host, settings.port)
        self._pacer, self._hues = pacing.BeatPacer(), SteadyHues()
        self._guard = ColourlessGuard(lamps=1)
        self._put_back: PuttingBack | None = None  # outlives a failure, unlike the connection
        self._is_wanted = self._is_taken = False
        self._given_back = threading.Event()
        self._shown: tuple[bytes, float] = b"", -math.inf

    @classmethod
    @abstractmethod
    def find(cls) -> Sequence[SettingsT]:
        """Searches the local network for this maker's lamps, for a few seconds."""

    def pair(self) -> bool:
        """Tries once to get and store a key, unless it needs none. Tells whether it is paired."""
        return True

    @abstractmethod
    def connect(self) -> None:
        """Asks the lamp what it is, without changing its light."""

    @abstractmethod
    def remember(self) -> PuttingBack:
        """Reads how the lamp is, and returns what will make it so again."""

    def take(self) -> None:
        """Makes the lamp ready for `show`. It is called again whenever the lamp was lost."""

    @abstractmethod
    def show(self, amounts: Amounts, fade_s: float) -> None:
        """Sends `pixel_count` colours, to be reached in `fade_s` if the lamp can fade."""

    @abstractmethod
    def is_listening(self) -> bool:
        """Asks whether it still shows what it is sent. It is called on another thread."""

    @property
    def lead_s(self) -> float:
        return pacing.lead_s(self.strip.fps)

    def paced(self, frames: Sequence[Frame]) -> Sequence[Frame]:
        return list(self._pacer.paced(frames, self.frames_per_s))

    def open(self) -> None:
        with expecting(self.settings):
            self.sender.open()
            self.connect()
            if not self._is_wanted:
                self._give_back()  # if it failed just as it was released

    def send(self, frame: Frame) -> None:
        self._is_wanted = not frame.is_released
        with expecting(self.settings):
            if frame.is_released:
                return self._give_back()
            if not self._is_taken:
                if self.has_successor:  # which would tire of waiting, and read the show's colour
                    return
                self._borrow()
            pixels = self._fitted(frame.pixels)
            if self.may_be_white:
                pixels = scaled(self._guard.limited(pixels / 255, frame.due), 255).astype(np.uint8)
            shown, shown_at = self._shown
            if pixels.tobytes() != shown or time.monotonic() - shown_at >= self.repeat_s:
                self._shown = pixels.tobytes(), time.monotonic()
                self.show(self._hues.amounts(pixels), frame.fade_s)

    def close(self) -> None:
        try:
            self._give_back()
        finally:
            self.sender.close()

    def _fitted(self, pixels: Pixels) -> Pixels:
        """Stretches a frame that was drawn for another length, as the first few are."""
        if pixels.shape[1] == 4:
            pixels = colour.without_white(pixels)
        return pixels[np.arange(self.pixel_count) * len(pixels) // self.pixel_count]

    def _borrow(self) -> None:
        """Remembers the lamp's own light, takes the lamp, and starts to watch it."""
        if not self._put_back:
            self._put_back = self.remember()
        self._given_back.set()  # which ends an earlier watch
        self.take()
        self._is_taken, self._shown, self._given_back = True, (b"", -math.inf), threading.Event()
        threading.Thread(target=self._watch, args=(self._given_back,), daemon=True).start()

    def _give_back(self) -> None:
        """Stops watching the lamp, and puts its own light back if it was borrowed."""
        self._given_back.set()
        self._is_taken, self.warning = False, ""
        if self._put_back:
            self._put_back()
            self._put_back = None

    def _watch(self, given_back: threading.Event) -> None:
        """Has the lamp taken again when it is back from a restart, or from another program."""
        problems, misses = ProblemLog(log), 0
        while not given_back.wait(WATCH_EVERY_S):
            is_listening = None
            with suppress(OSError, BeatlightError), expecting(self.settings):
                is_listening = self.is_listening()
            if given_back.is_set():
                return
            if is_listening is None:
                misses += 1
                if misses > MISSES_FORGIVEN:
                    line = f"{self} does not answer; check its power and Wi-Fi"
                    problems.note("it does not answer", line)
            else:
                if misses or not is_listening:
                    self._is_taken = False
                misses = 0
                problems.clear(f"{self} answers again")
            self.warning = problems.problem
