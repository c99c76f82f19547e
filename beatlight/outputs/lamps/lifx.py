"""`lifx`: a LIFX bulb, strip or matrix, by its binary messages over UDP."""

import struct
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from beatlight.errors import BeatlightError
from beatlight.lights import StripSettings
from beatlight.lights.segments import Segment
from beatlight.outputs.lamps import lifx_messages as messages
from beatlight.outputs.lamps.base import Lamp, PuttingBack, mapped
from beatlight.outputs.lamps.colours import Amounts, as_picked
from beatlight.outputs.lamps.lifx_messages import COLOUR, HEADER, Kind, Message
from beatlight.outputs.lamps.settings import LifxSettings
from beatlight.wires import asking

LIGHT = struct.Struct("<8s2xH32s")  # its colour, its power and its name
ZONES = struct.Struct("<HHB")  # how many the strip has, the first in this reply, and how many
# Fewer frames a second than this cannot move with the beat.
FEWEST_FRAMES_PER_S = 6

Setting = Callable[[bytes, int], Iterator[Message]]  # takes colours and a fade in milliseconds


class Lifx(Lamp[LifxSettings]):
    """Sends colours to a bulb, a strip or a matrix, each with a fade that the lamp plays."""

    delay_s = 0.03  # unmeasured
    _serial = b""

    @classmethod
    def find(cls) -> list[LifxSettings]:
        found = []
        for host in asking.canvass(Message(Kind.GET_SERVICE).packet(), LifxSettings(host="").port):
            with suppress(OSError, BeatlightError, struct.error):
                name = cls(LifxSettings(host=host), StripSettings())._ask_light()[2]
                found.append(LifxSettings(host=host, name=name))
        return found

    def connect(self) -> None:
        self._serial = b""
        self._ask_light()
        self._tiles, self._zones = [], 0
        # An old bulb says nothing to a question that it does not know.
        with suppress(TimeoutError):
            chain = self._ask(Message(Kind.GET_CHAIN), Kind.CHAIN)
            self._tiles = messages.tiles_of(chain) if chain else []
        if not self._tiles:
            with suppress(TimeoutError):
                self._zones = len(self._ask_zones()) // COLOUR.size
        self.may_be_white = not (self._tiles or self._zones)
        self._choose_messages()

    def remember(self) -> PuttingBack:
        colour, is_on, _ = self._ask_light()
        if self._tiles:
            colours = messages.set_tiles(self._tiles, self._ask_pixels(), 0)
        elif self._zones:
            colours = messages.set_zones(self._ask_zones(), 0)
        else:
            colours = messages.set_colour(colour, 0)
        return partial(self._send_surely, messages.set_power(is_on), *colours)

    def take(self) -> None:
        self._send_surely(messages.set_power(True))

    def show(self, amounts: Amounts, fade_s: float) -> None:
        setting = self._setting(messages.packed(as_picked(amounts)), round(1000 * fade_s))
        self.sender.send(*(message.packet(self._serial) for message in setting))

    def is_listening(self) -> bool:
        _, is_on, _ = self._ask_light()
        return is_on

    def _choose_messages(self) -> None:
        """Sets the shape, the messages that carry a frame of it, and the rate that they leave."""
        tiles, is_one_lamp = self._tiles, self.settings.leds == 1
        self._setting: Setting = messages.set_colour
        self.pixel_count, shape = 1, mapped([(0, 0)], are_lamps=True)
        if tiles and not is_one_lamp:
            self._setting = partial(messages.set_tiles, tiles)
            if self._rate_of(sum(len(tile.points) for tile in tiles)) < FEWEST_FRAMES_PER_S:
                # One message can give every tile the same picture.
                self._setting = partial(messages.set_tiles, tiles[:1], copies=len(tiles))
                tiles = tiles[:1]
            points = np.concatenate([tile.points for tile in tiles])
            self.pixel_count, shape = len(points), mapped(points)
        elif self._zones and not is_one_lamp:
            self._setting = messages.set_zones
            self.pixel_count, shape = self._zones, (Segment(leds=self._zones),)
        self.frames_per_s, self.found_shape = self._rate_of(self.pixel_count), shape

    def _rate_of(self, pixels: int) -> float:
        """Returns how many frames of this many pixels fit in a second's messages."""
        frame = list(self._setting(bytes(pixels * COLOUR.size), 0))
        return self.settings.messages_per_s / len(frame)

    def _ask(
        self, question: Message, wanted: Kind, is_last: Callable[[bytes], bool] | None = None
    ) -> bytes:
        """Returns the payload of the reply, which is empty if the device has no such thing."""

        def read(packet: bytes) -> bytes | None:
            _, _, _, serial, _, _, kind = HEADER.unpack_from(packet)
            payload = packet[HEADER.size :]
            if kind == Kind.UNHANDLED:
                return b""
            self._serial = serial
            return payload if kind == wanted and (not is_last or is_last(payload)) else None

        packet = question.packet(self._serial, messages.WANTS_ACK * (wanted == Kind.ACK))
        return asking.ask(self.settings.host, self.settings.port, packet, read)

    def _send_surely(self, *orders: Message) -> None:
        """Sends each message within the lamp's rate, and waits until it is confirmed."""
        for order in orders:
            time.sleep(1 / self.settings.messages_per_s)
            self._ask(order, Kind.ACK)

    def _ask_light(self) -> tuple[bytes, bool, str]:
        """Returns the lamp's colour, whether it is on, and its name."""
        reply = self._ask(Message(Kind.GET_LIGHT), Kind.LIGHT)
        if not reply:
            raise BeatlightError(f"{self} is a switch; use a lamp's address")
        colour, power, name = LIGHT.unpack_from(reply)
        return colour, power > 0, name.partition(b"\0")[0].decode(errors="replace")

    def _ask_zones(self) -> bytes:
        """Returns the colours of all a strip's zones, which may come in several replies."""
        parts: dict[int, bytes] = {}

        def is_last(reply: bytes) -> bool:
            zones, first, count = ZONES.unpack_from(reply)
            parts[first] = reply[ZONES.size :][: min(count, zones - first) * COLOUR.size]
            return bool(sum(map(len, parts.values())) >= zones * COLOUR.size)

        self._ask(Message(Kind.GET_ZONES), Kind.ZONES, is_last)
        return b"".join(parts[first] for first in sorted(parts))

    def _ask_pixels(self) -> bytes:
        """Returns the colours of all the tiles' pixels."""
        colours = b""
        for number, tile in enumerate(self._tiles):
            for row in tile.bands:
                question = Message(Kind.GET_PIXELS, bytes([number, 1, 0, 0, row, tile.width]))
                pixels = min(tile.bands.step, tile.height - row) * tile.width
                [band] = struct.unpack_from("5x512s", self._ask(question, Kind.PIXELS))
                colours += band[: pixels * COLOUR.size]
        return colours
