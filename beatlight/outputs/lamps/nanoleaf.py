"""`nanoleaf`: Nanoleaf panels, set up over HTTP and streamed to over UDP."""

import cmath
import math
import struct
from functools import partial
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from beatlight.errors import BeatlightError
from beatlight.outputs.lamps.base import WARM_WHITE_K, Lamp, PuttingBack, mapped
from beatlight.outputs.lamps.colours import Amounts, as_picked, scaled
from beatlight.outputs.lamps.pairings import Pairings, not_paired
from beatlight.outputs.lamps.settings import MOST_LAMPS, NanoleafSettings
from beatlight.outputs.network.discovery import find_services
from beatlight.wires.http import Answer, NonsenseError, Server

SERVICE = "_nanoleafapi._tcp.local."
REFUSED = (401, 403)
# The controller, the Rhythm module and the connectors are in the layout, but give no light.
UNLIT_SHAPES = (1, 12, 16, 19, 20)
STREAM = {"command": "display", "animType": "extControl", "extControlVersion": "v2"}
STREAM_NAMES = ("*ExtControl*", "*Dynamic*")  # what it calls its effect during a stream
PANEL = struct.Struct(">HBBBxH")  # its number, red, green, blue, and the fade
FADE_UNIT_S = 0.1


class _Token(Struct):
    """The answer to a request to pair."""

    auth_token: Annotated[str, Meta(pattern=r"^[A-Za-z0-9]{8,200}\Z")]


class _Value(Struct):
    """One value, in the object that Nanoleaf wraps each in."""

    value: int | bool


class _State(Struct, rename="camel"):
    """Whether the panels are on, with their brightness and colour."""

    on: _Value
    brightness: _Value
    color_mode: str = ""
    hue: _Value | None = None
    sat: _Value | None = None
    ct: _Value | None = None


class _Effects(Struct):
    """The scene that is selected."""

    select: str = ""


class _Panel(Struct, rename="camel"):
    """One panel, and where it hangs."""

    panel_id: Annotated[int, Meta(ge=0, le=65535)]
    x: float
    y: float
    shape_type: int = 0


class _Layout(Struct, rename="camel"):
    """All the panels."""

    position_data: Annotated[tuple[_Panel, ...], Meta(max_length=1000)] = ()


class _Wall(Struct, rename="camel"):
    """The panels, and the angle by which the whole of them is turned."""

    layout: _Layout | None = None
    global_orientation: _Value | None = None


class _Details(Struct, rename="camel"):
    """All that the controller reports of itself."""

    state: _State
    effects: _Effects = msgspec.field(default_factory=_Effects)
    panel_layout: _Wall | None = None


class Nanoleaf(Lamp[NanoleafSettings]):
    """Streams a colour and a fade to each panel. They hang as the Nanoleaf app shows them."""

    delay_s = 0.05  # unmeasured

    @classmethod
    def find(cls) -> list[NanoleafSettings]:
        return [
            NanoleafSettings(name=it.name, host=it.address, http_port=it.http_port)
            for it in find_services(SERVICE)
        ]

    def pair(self) -> bool:
        if self._read_token() and self._request("GET", "").status not in REFUSED:
            return True
        answer = self._server.ask("POST", "/api/v1/new")
        if answer.status in REFUSED:
            return False
        token = msgspec.convert(answer.json(), _Token).auth_token
        Pairings(self.settings_path).add({self._device: {"token": token}})
        return True

    def connect(self) -> None:
        if not self._read_token():
            raise not_paired(self.settings.label)
        wall = self._ask_details().panel_layout or _Wall()
        panels = (wall.layout or _Layout()).position_data
        panels = tuple(panel for panel in panels if panel.shape_type not in UNLIT_SHAPES)
        if not panels:
            raise BeatlightError(f"{self} has no panels; only Nanoleaf's panels can be driven")
        clockwise = wall.global_orientation.value % 360 if wall.global_orientation else 0
        spots = [complex(it.x, it.y) * cmath.rect(1, -math.radians(clockwise)) for it in panels]
        points = [(round(spot.real, 3), round(spot.imag, 3)) for spot in spots]
        self._panel_ids, self.pixel_count = [panel.panel_id for panel in panels], len(panels)
        self.found_shape = mapped(points, are_lamps=len(panels) <= MOST_LAMPS)

    def remember(self) -> PuttingBack:
        details = self._ask_details()
        return partial(self._put_back_as, details.state, details.effects.select)

    def take(self) -> None:
        self._set(on=True, brightness=100)
        self._ask("PUT", "effects", {"write": STREAM})

    def show(self, amounts: Amounts, fade_s: float) -> None:
        colours, fade = scaled(as_picked(amounts), 255).tolist(), round(fade_s / FADE_UNIT_S)
        panels = zip(self._panel_ids, colours, strict=True)
        data = b"".join(PANEL.pack(number, *colour, fade) for number, colour in panels)
        self.sender.send(struct.pack(">H", len(colours)) + data)

    def is_listening(self) -> bool:
        details = self._ask_details()
        return bool(details.state.on.value) and details.effects.select in STREAM_NAMES

    def _put_back_as(self, state: _State, effect: str) -> None:
        """Sets the colour, white or scene that it had, and then its brightness and power."""
        if state.color_mode == "hs" and state.hue and state.sat:
            self._set(hue=state.hue.value, sat=state.sat.value)
        elif state.color_mode == "ct" and state.ct:
            self._set(ct=state.ct.value)
        elif not self._select(effect):
            self._set(ct=WARM_WHITE_K)
        self._set(brightness=state.brightness.value)
        self._set(on=state.on.value)

    def _select(self, effect: str) -> bool:
        """Chooses a scene, and tells whether it could. It may have been deleted meanwhile."""
        if not effect or effect.startswith("*"):  # a name in stars cannot be chosen
            return False
        try:
            self._ask("PUT", "effects", {"select": effect})
        except NonsenseError:
            return False
        return True

    @property
    def _server(self) -> Server:
        return Server(self.settings.host, self.settings.http_port)

    @property
    def _device(self) -> str:
        """The name that its token is stored under.

        The token travels unencrypted, so it is only ever sent to the address that gave it.
        """
        return f"nanoleaf {self.settings.host}:{self.settings.http_port}"

    def _read_token(self) -> str:
        self._token = Pairings(self.settings_path).read().get(self._device, {}).get("token", "")
        return self._token

    def _request(self, method: str, route: str, body: object = None) -> Answer:
        return self._server.ask(method, f"/api/v1/{self._token}/{route}", body)

    def _ask(self, method: str, route: str, body: object = None) -> Any:
        """Returns the JSON of an answer. Raises `BeatlightError` if the token is refused."""
        answer = self._request(method, route, body)
        if answer.status in REFUSED:
            raise not_paired(self.settings.label)
        return answer.json()

    def _ask_details(self) -> _Details:
        return msgspec.convert(self._ask("GET", ""), _Details)

    def _set(self, **values: object) -> None:
        self._ask("PUT", "state", {key: {"value": value} for key, value in values.items()})
