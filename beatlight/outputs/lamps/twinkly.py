"""`twinkly`: a Twinkly string, set up over HTTP and streamed to over UDP."""

import base64
import os
from functools import partial
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec import Meta, Struct

from beatlight.lights import colour
from beatlight.lights.segments import Segment
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.lamps.base import Lamp, PuttingBack, mapped
from beatlight.outputs.lamps.colours import Amounts, scaled
from beatlight.outputs.lamps.settings import TwinklySettings
from beatlight.wires import asking
from beatlight.wires.http import Answer, NonsenseError, Server

DISCOVERY_PORT = 5555
TIMEOUT_S = 10.0  # a string that is playing can take this long to answer
MOST_BYTES = 1 << 21  # a map has three long numbers for each LED
LOGGED_OUT = 401
STREAMING = "rt"
STREAM_VERSION, FRAGMENT_BYTES = b"\3", 900
MOST_FPS = 25


class _Gestalt(Struct):
    """What a string reports of itself: its length, its colours and its frame rate."""

    number_of_led: Annotated[int, Meta(ge=1, le=MOST_LEDS)]
    led_profile: str = "RGB"
    frame_rate: float = MOST_FPS


class _Login(Struct):
    """The answer to signing in: a token, and the response that confirms it."""

    authentication_token: Annotated[str, Meta(pattern=r"^[A-Za-z0-9+/]{11}=\Z")]
    response: str = msgspec.field(default="", name="challenge-response")


class _Point(Struct):
    """Where one LED is on the string's map."""

    x: float
    y: float


class _Layout(Struct):
    """The map that was made in the Twinkly app."""

    coordinates: tuple[_Point, ...] = ()


class _Mode(Struct):
    """What the string is doing, such as playing its own effect or taking a stream."""

    mode: str


class Twinkly(Lamp[TwinklySettings]):
    """Streams whole frames to a string.

    A string has one token at a time, so any other program's login ends the stream.
    """

    delay_s = 0.04  # unmeasured
    repeat_s = 0.5

    @classmethod
    def find(cls) -> list[TwinklySettings]:
        # A reply is the address backwards, "OK", and the name.
        return [
            TwinklySettings(host=host, name=reply[6:].rstrip(b"\0").decode(errors="replace"))
            for host, reply in asking.canvass(b"\1discover", DISCOVERY_PORT).items()
            if reply[4:6] == b"OK"
        ]

    def connect(self) -> None:
        self._token = ""
        gestalt = msgspec.convert(self._request("GET", "gestalt").json(), _Gestalt)
        self._has_white = gestalt.led_profile == "RGBW"
        self.pixel_count = gestalt.number_of_led
        self.frames_per_s = min(max(gestalt.frame_rate, 5), MOST_FPS)
        self._log_in()
        try:
            points = msgspec.convert(self._ask("GET", "led/layout/full"), _Layout).coordinates
        except NonsenseError:  # it was never mapped
            points = ()
        if len(points) == self.pixel_count:
            self.found_shape = mapped([(point.x, point.y) for point in points])
        else:
            self.found_shape = (Segment(leds=self.pixel_count),)

    def remember(self) -> PuttingBack:
        mode = msgspec.convert(self._ask("GET", "led/mode"), _Mode).mode
        return partial(self._set_mode, "movie" if mode == STREAMING else mode)

    def take(self) -> None:
        self._set_mode(STREAMING)

    def show(self, amounts: Amounts, fade_s: float) -> None:
        pixels = scaled(amounts, 255).astype(np.uint8)
        if self._has_white:
            pixels = np.roll(colour.with_white(pixels), 1, axis=1)  # white comes first
        header, data = STREAM_VERSION + base64.b64decode(self._token) + b"\0\0", pixels.tobytes()
        for number, start in enumerate(range(0, len(data), FRAGMENT_BYTES)):
            self.sender.send(header + bytes([number]) + data[start : start + FRAGMENT_BYTES])

    def is_listening(self) -> bool:
        answer = self._request("GET", "led/mode")
        if answer.status == LOGGED_OUT:
            return False
        return msgspec.convert(answer.json(), _Mode).mode == STREAMING

    def _set_mode(self, mode: str) -> None:
        self._ask("POST", "led/mode", {"mode": mode})

    def _log_in(self) -> None:
        """Gets a new token, which voids the one before."""
        challenge = {"challenge": base64.b64encode(os.urandom(32)).decode()}
        login = msgspec.convert(self._request("POST", "login", challenge).json(), _Login)
        self._token = login.authentication_token
        self._request("POST", "verify", {"challenge-response": login.response}).json()

    def _request(self, method: str, route: str, body: object = None) -> Answer:
        server = Server(self.settings.host, self.settings.http_port, TIMEOUT_S, MOST_BYTES)
        headers = {"X-Auth-Token": self._token} if self._token else {}
        return server.ask(method, f"/xled/v1/{route}", body, headers)

    def _ask(self, method: str, route: str, body: object = None) -> Any:
        """Returns the JSON of an answer, and logs in again if that is needed."""
        answer = self._request(method, route, body)
        if answer.status == LOGGED_OUT:
            self._log_in()
            answer = self._request(method, route, body)
        return answer.json()
