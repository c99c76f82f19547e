"""`wled`: DDP to a WLED controller, which is asked for its shape and its white channel."""

import logging
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated
from urllib.parse import urlsplit

import msgspec
import numpy as np
from msgspec import Meta

from beatlight.errors import BeatlightError
from beatlight.lights import Pixels, StripSettings, colour, power
from beatlight.outputs.base import Frame
from beatlight.outputs.network import wled_api
from beatlight.outputs.network.ddp import DDP_PORT, DdpPacker
from beatlight.outputs.network.udp import UdpOutput, UdpSettings
from beatlight.retrying import RETRY_S, ProblemLog
from beatlight.settings import Mark
from beatlight.wires.udp import Port

# It shows a frame of a stream at most once in this long.
SHORTEST_FRAME_S = 0.016
# One that is busy with the stream may miss a question.
MISSES_FORGIVEN = 1

log = logging.getLogger(__name__)


class WledSettings(UdpSettings, frozen=True, kw_only=True, tag="wled"):
    """A WLED controller, which is asked for its LEDs."""

    takes_any_length = finds_its_shape = True

    port: Port = DDP_PORT
    http_port: Annotated[
        int, Meta(ge=1, le=65535, description="The port of its web page"), Mark.LIVE
    ] = 80
    # UDP cannot tell that the controller is off, or has come back with another length.
    poll_s: Annotated[
        float, Meta(ge=0, le=3600, description="How often to ask whether it is there; 0 is never")
    ] = 15

    @property
    def label(self) -> str:
        return f"WLED at {self.host}"

    @property
    def takes_everything(self) -> bool:
        """Whether it has no range of its own, and so shows the whole chain on all its LEDs."""
        return self.start == 0 and self.leds is None


def parse_wled_address(text: str) -> WledSettings:
    """Reads HOST[:HTTP_PORT], perhaps pasted from a browser. Raises `ValueError`."""
    with suppress(ValueError, msgspec.ValidationError):
        url = urlsplit("//" + text.strip().removeprefix("http://"))
        if not url.path.startswith("//"):  # as it does after https:
            port = 80 if url.port is None else url.port
            return msgspec.convert({"host": url.hostname, "http_port": port}, WledSettings)
    raise ValueError(f'"{text}" is not allowed; use a name or an address, such as 192.168.1.50')


class Wled(UdpOutput[WledSettings]):
    """Sends DDP that fits what the controller says it drives.

    It asks seldom, because a request can make a controller's LEDs flash.
    """

    def __init__(self, settings: WledSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._status: wled_api.Status | None = None
        self._setup = wled_api.Setup()
        self._is_setup_known = False
        self._packer = DdpPacker()
        self._closed = threading.Event()
        self._told: set[str] = set()

    def open(self) -> None:
        self._ask()
        self.warning = ""
        super().open()
        self._closed = closed = threading.Event()
        if self.settings.poll_s:
            threading.Thread(target=self._keep_asking, args=(closed,), daemon=True).start()

    def packets(self, frame: Frame) -> Iterator[bytes]:
        if self._status:
            yield from self._packer.packets(self._fitted(frame.pixels, self._status.leds))

    def close(self) -> None:
        self._closed.set()
        super().close()

    def _fitted(self, pixels: Pixels, leds: int) -> Pixels:
        """Returns the pixels at the controller's length, with white only where it can show it."""
        drawn, white_leds = pixels, self._setup.white_leds
        if self.settings.takes_everything and len(pixels) != leds:
            pixels = pixels[np.arange(leds) * len(pixels) // leds]
        if pixels.shape[1] == 4 and white_leds != (range(leds),):
            pixels = colour.without_white(pixels)
        if pixels.shape[1] == 3 and white_leds:
            pixels = np.hstack([pixels, np.zeros((len(pixels), 1), np.uint8)])
            for part in (pixels[each.start : each.stop] for each in white_leds):
                part[:] = colour.with_white(part[:, :3])
        if pixels is not drawn and self.strip.max_current_ma != "off":
            pixels = power.limited(pixels, self.strip.max_current_ma)
        return pixels

    def _ask(self) -> None:
        """Reads its status. Its settings are read at first, and after a restart or a change."""
        address, before = (self.settings.host, self.settings.http_port), self._status
        status = wled_api.ask_status(*address)
        if before and (status.uptime_s < before.uptime_s or status[1:4] != before[1:4]):
            self._is_setup_known = False
        if not self._is_setup_known:
            with suppress(OSError):  # the last good answer stands, and the light works without one
                self._setup = wled_api.ask_setup(*address, status)
                self._is_setup_known = True
        self._status, self.found_shape = status, status.shape
        self.delay_s = self._setup.wire_s
        self.wanted_fps, self.max_fps = 1 / SHORTEST_FRAME_S, 1 / max(self.delay_s, 1e-6)
        for warning in (*self._setup.warnings, *status.warnings):
            if warning not in self._told:
                self._told.add(warning)
                log.warning("%s %s", self, warning)

    def _keep_asking(self, closed: threading.Event) -> None:
        """Asks now and then whether the controller is there, and warns while it is not.

        The stream goes on meanwhile, so a controller that is back lights at once.
        """
        problems, misses = ProblemLog(log), 0
        while not closed.wait(
            min(self.settings.poll_s, RETRY_S) if misses else self.settings.poll_s
        ):
            try:
                self._ask()
            except (OSError, BeatlightError):
                misses += 1
                if misses > MISSES_FORGIVEN:
                    line = f"{self} no longer answers; check its power and Wi-Fi"
                    problems.note("it no longer answers", line)
                    self._is_setup_known = False
            else:
                misses = 0
                problems.clear()
            self.warning = problems.problem
