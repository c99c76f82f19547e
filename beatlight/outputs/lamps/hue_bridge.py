"""Talks to a Philips Hue bridge over HTTPS: pairing, its entertainment areas, and its lamps."""

from typing import Annotated, Any, Generic, TypeVar

import msgspec
from msgspec import Meta, Struct

from beatlight.outputs.lamps.pairings import Pairings, not_paired
from beatlight.outputs.lamps.settings import HueSettings
from beatlight.wires.http import Answer, NonsenseError, Server

BUTTON_NOT_PRESSED = 101
REFUSED = (401, 403)
MOST_BYTES = 1 << 21  # the list of a large house's lamps is long

Id = Annotated[str, Meta(pattern=r"^[0-9a-f-]{36}\Z")]
Resource = TypeVar("Resource")


class _Keys(Struct):
    """The keys that pairing gives: one for the API, and one for the stream."""

    username: Annotated[str, Meta(pattern=r"^[A-Za-z0-9_-]{8,200}\Z")]
    clientkey: Annotated[str, Meta(pattern=r"^[0-9A-Fa-f]{32}\Z")]


class _Outcome(Struct):
    """The bridge's answer to a request to pair."""

    success: _Keys | None = None
    error: dict[str, Any] = {}


class _Listing(Struct, Generic[Resource]):
    """The bridge's answer to a request for resources of one kind."""

    data: list[Resource]


class Reference(Struct):
    """The id of another of the bridge's resources."""

    rid: str


class Position(Struct):
    """A lamp's place, from -1 to 1: x to the right, y to the room's front, and z upwards."""

    x: float
    y: float
    z: float


class Channel(Struct):
    """A lamp, or one part of a gradient lamp."""

    channel_id: Annotated[int, Meta(ge=0, le=255)]
    position: Position


class Area(Struct):
    """An entertainment area, as it was made in the Hue app."""

    id: Id
    metadata: dict[str, Any] = {}
    status: str = "inactive"
    active_streamer: Reference | None = None
    channels: Annotated[tuple[Channel, ...], Meta(max_length=100)] = ()
    light_services: tuple[Reference, ...] = ()

    @property
    def name(self) -> str:
        return str(self.metadata.get("name", self.id))


class _Light(Struct):
    """The state of one lamp, as the bridge reports it."""

    id: Id
    on: dict[str, Any] = {}
    dimming: dict[str, Any] = {}
    color: dict[str, Any] = {}
    color_temperature: dict[str, Any] = {}

    def as_a_change(self) -> dict[str, Any]:
        """Returns what has to be sent to make a lamp like this."""
        change: dict[str, Any] = {"on": self.on}
        if "brightness" in self.dimming:
            change["dimming"] = {"brightness": self.dimming["brightness"]}
        if self.color_temperature.get("mirek_valid"):
            change["color_temperature"] = {"mirek": self.color_temperature.get("mirek")}
        elif "xy" in self.color:
            change["color"] = {"xy": self.color["xy"]}
        return change


class Bridge:
    """Asks and tells one bridge, with the keys that it gave at pairing.

    A bridge is known by its certificate, so its keys follow it to a new address. They are never
    sent to anything that shows another certificate.
    """

    def __init__(self, settings: HueSettings, pairings: Pairings) -> None:
        self._label, self._pairings = settings.label, pairings
        self._server = Server(settings.host, settings.http_port, most_bytes=MOST_BYTES).pinned()
        self._device = f"hue {self._server.fingerprint}"
        try:
            self._keys: _Keys | None = msgspec.convert(pairings.read().get(self._device), _Keys)
        except msgspec.ValidationError:
            self._keys = None

    def pair(self) -> bool:
        """Tries once, unless it is paired already. Tells whether it is paired."""
        if self._keys and self._request("GET", "/auth/v1").status not in REFUSED:
            return True
        wish = {"devicetype": "beatlight#show", "generateclientkey": True}
        answer = self._server.ask("POST", "/api", wish).json()
        [outcome] = msgspec.convert(answer, tuple[_Outcome])
        if outcome.error.get("type") == BUTTON_NOT_PRESSED:
            return False
        if not outcome.success:
            raise NonsenseError
        self._keys = outcome.success
        self._pairings.add({self._device: msgspec.structs.asdict(self._keys)})
        return True

    def stream_keys(self) -> tuple[str, bytes]:
        """Returns the name that the bridge knows this program by, and the key of its stream."""
        identity = self._ask("GET", "/auth/v1").headers.get("hue-application-id")
        assert self._keys
        return identity or self._keys.username, bytes.fromhex(self._keys.clientkey)

    def areas(self) -> list[Area]:
        """Asks for all the entertainment areas."""
        answer = self._ask("GET", "/clip/v2/resource/entertainment_configuration").json()
        return msgspec.convert(answer, _Listing[Area]).data

    def switch_stream(self, area: Area, action: str) -> None:
        """Tells the bridge to "start" or to "stop" taking a stream for an area."""
        route = f"/clip/v2/resource/entertainment_configuration/{area.id}"
        self._ask("PUT", route, {"action": action}).json()

    def lamps(self, area: Area) -> dict[str, dict[str, Any]]:
        """Returns how each lamp of an area is, in the form that `set_lamp` takes."""
        answer = self._ask("GET", "/clip/v2/resource/light").json()
        wanted = {each.rid for each in area.light_services}
        lights = msgspec.convert(answer, _Listing[_Light]).data
        return {light.id: light.as_a_change() for light in lights if light.id in wanted}

    def set_lamp(self, lamp_id: str, change: dict[str, Any]) -> None:
        """Changes one lamp, outside a stream."""
        self._ask("PUT", f"/clip/v2/resource/light/{lamp_id}", change)

    def _request(self, method: str, route: str, body: object = None) -> Answer:
        if not self._keys:
            raise not_paired(self._label)
        return self._server.ask(method, route, body, {"hue-application-key": self._keys.username})

    def _ask(self, method: str, route: str, body: object = None) -> Answer:
        """Makes a request, and raises `BeatlightError` if the bridge refuses the key."""
        answer = self._request(method, route, body)
        if answer.status in REFUSED:
            raise not_paired(self._label)
        return answer
