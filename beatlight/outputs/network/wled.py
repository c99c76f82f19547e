"""`wled`: DDP to a WLED controller, which is asked for its length and its white channel."""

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
from beatlight.outputs.network.wled_api import Controller
from beatlight.wires.udp import Port

# UDP cannot tell that the controller is off, or has come back with another length.
ASK_EVERY_S = 5.0
# One that is busy with the stream may miss a question.
MISSES_FORGIVEN = 1

log = logging.getLogger(__name__)


class WledSettings(UdpSettings, frozen=True, kw_only=True, tag="wled"):
    port: Port = DDP_PORT
    http_port: Annotated[int, Meta(ge=1, le=65535, description="The port of its web page")] = 80

    @property
    def takes_everything(self) -> bool:
        """With no range of its own, it shows the whole strip on all of its LEDs."""
        return self.start == 0 and self.leds is None


def parse_wled_address(text: str) -> WledSettings:
    """HOST[:HTTP_PORT], perhaps pasted from a browser. Raises `ValueError`."""
    with suppress(ValueError, msgspec.ValidationError):
        url = urlsplit("//" + text.strip().removeprefix("http://"))
        if not url.path.startswith("//"):  # as it does after https:
            port = 80 if url.port is None else url.port
            return msgspec.convert({"host": url.hostname, "http_port": port}, WledSettings)
    raise ValueError(f'"{text}" is not allowed; use a name or an address, such as 192.168.1.50')


class Wled(UdpOutput[WledSettings]):
    def __init__(self, settings: WledSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.controller: Controller | None = None
        self._packer = DdpPacker()
        self._closed = threading.Event()

    def __str__(self) -> str:
        return f"WLED at {self.settings.host}"

    def open(self) -> None:
        self._ask()
        super().open()
        self._closed = closed = threading.Event()
        threading.Thread(target=self._keep_asking, args=(closed,), daemon=True).start()

    def packets(self, frame: Frame) -> Iterator[bytes]:
        if self.controller:
            yield from self._packer.packets(self._fitted(frame.pixels, self.controller))

    def close(self) -> None:
        self._closed.set()
        super().close()

    def _fitted(self, pixels: Pixels, controller: Controller) -> Pixels:
        drawn, leds = pixels, controller.size.leds
        if self.settings.takes_everything and len(pixels) != leds:
            pixels = pixels[np.arange(leds) * len(pixels) // leds]
        if controller.takes_white != (pixels.shape[1] == 4):
            pixels = (colour.with_white if controller.takes_white else colour.without_white)(pixels)
        if pixels is not drawn and self.strip.max_current_ma != "off":
            pixels = power.limited(pixels, self.strip.max_current_ma)
        return pixels

    def _ask(self) -> None:
        self.controller = wled_api.ask(self.settings.host, self.settings.http_port)
        self.trouble = ""

    def _keep_asking(self, closed: threading.Event) -> None:
        """The stream goes on meanwhile, so a controller that is back lights at once."""
        misses = 0
        while not closed.wait(ASK_EVERY_S):
            try:
                self._ask()
                misses = 0
            except (OSError, BeatlightError):
                if (misses := misses + 1) == MISSES_FORGIVEN + 1:
                    self.trouble = "it no longer answers"
                    log.warning("%s no longer answers; check its power and Wi-Fi", self)
