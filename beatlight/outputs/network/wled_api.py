"""Asks a WLED controller what it drives, and which of its settings would spoil the light."""

from contextlib import suppress
from typing import Any, NamedTuple

from beatlight.errors import BeatlightError
from beatlight.lights.segments import Segment
from beatlight.lights.settings import MOST_LEDS
from beatlight.wires.http import NonsenseError, Server

HAS_WHITE = 2  # a bit of `leds.lc`
# Its auto-white modes Brighter, Accurate and Max overwrite the white that it is sent.
RECOMPUTES_WHITE, PER_STRIP = (1, 2, 4), 255
FACTORY_LIMIT_MA = 850
# The types of output that have red, green, blue and white: SK6812 and the like, analogue, network.
RGBW_TYPES = (28, 29, 30, 31, 32, 34, 44, 45, 88, 89)
# Those with one data wire, which takes this long for each byte.
ONE_WIRE_TYPES, BYTE_S = range(16, 40), 10e-6
# Each of these keys of `if.live`, at that value, is a fault.
SYNC_FAULTS = {
    "maxbri": (False, "dims the light by its own brightness; tick Force max brightness"),
    "no-gc": (False, "applies gamma a second time; tick Disable realtime gamma correction"),
    "mso": (True, "may light only part of the strip; untick Use main segment only"),
}


class Status(NamedTuple):
    """What `/json/info` says, which is cheap to ask for."""

    name: str
    shape: tuple[Segment, ...]  # a strip, a matrix in plain rows, or a matrix and then a strip
    leds: int
    has_white: bool
    uptime_s: int
    warnings: tuple[str, ...]


class Setup(NamedTuple):
    """What `/json/cfg` says. The defaults are safe for a controller that does not tell."""

    white_leds: tuple[range, ...] = ()  # those that show the white that they are sent
    wire_s: float = 0  # that its longest output takes for a frame
    warnings: tuple[str, ...] = ()


def _get(host: str, port: int, route: str) -> Any:
    return Server(host, port).ask("GET", route).json()


def _at(value: Any, *keys: str) -> Any:
    """Follows keys into nested JSON. Returns None if one is missing."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _whole(value: Any) -> int:
    """Returns a positive whole number as it is, and 0 for anything else."""
    return value if type(value) is int and value > 0 else 0


def _shape(info: Any) -> tuple[tuple[Segment, ...], int]:
    """Returns the segments that `/json/info` describes, and how many LEDs they have."""
    width, height = (_whole(_at(info, "leds", "matrix", side)) for side in "wh")
    leds = max(_whole(_at(info, "leds", "count")), width * height)
    if not 1 <= leds <= MOST_LEDS:
        raise NonsenseError(f"no count of LEDs from 1 to {MOST_LEDS}")
    if not width or height <= 1:
        return (Segment(leds=leds),), leds
    matrix, rest = Segment(width=width, height=height), leds - width * height
    return (matrix, Segment(leds=rest)) if rest else (matrix,), leds


def _outputs(settings: Any) -> list[Any]:
    outputs = _at(settings, "hw", "led", "ins")
    return outputs if isinstance(outputs, list) else []


def _white_leds(settings: Any, status: Status) -> tuple[range, ...]:
    """Returns the LEDs that show the white they are sent. RGB and RGBW strips can be mixed."""
    overruling, outputs, kept = _at(settings, "hw", "led", "rgbwm"), _outputs(settings), []
    for output in outputs if status.has_white else ():
        mode = _at(output, "rgbwm") if overruling in (None, PER_STRIP) else overruling
        if _at(output, "type") in RGBW_TYPES and mode not in RECOMPUTES_WHITE:
            start = _whole(_at(output, "start"))
            kept.append(range(start, start + _whole(_at(output, "len"))))
    if kept and len(kept) == len(outputs):
        return (range(status.leds),)
    return () if status.shape[0].is_matrix else tuple(kept)  # a matrix's rows are not its outputs


def _wire_s(settings: Any) -> float:
    """Returns how long the controller's longest one-wire strip takes for a frame."""
    longest_bytes = max(
        (
            min(_whole(_at(each, "len")), MOST_LEDS) * (4 if _at(each, "type") in RGBW_TYPES else 3)
            for each in _outputs(settings)
            if _at(each, "type") in ONE_WIRE_TYPES
        ),
        default=0,
    )
    return longest_bytes * BYTE_S


def _sync_warnings(settings: Any, status: Status) -> tuple[str, ...]:
    """Returns a warning for each Sync Interfaces setting that would spoil the light."""
    live = _at(settings, "if", "live")
    found = [text for key, (wrong, text) in SYNC_FAULTS.items() if _at(live, key) is wrong]
    if status.shape[0].is_matrix and _at(live, "rlm") is False:
        found.append("would scramble the matrix; tick Respect LED maps")
    if _at(live, "offset"):
        found.append("shifts the light along the strip; set Realtime LED offset to 0")
    if _whole(_at(live, "dmx", "addr")) >= 3:  # it is divided by the three channels of an LED
        found.append("shifts the light along the strip; set DMX start address to 1")
    return tuple(f"{text} under Config, Sync Interfaces" for text in found)


def ask_status(host: str, port: int) -> Status:
    """Asks a controller what it drives.

    Raises `OSError` if it does not answer, and `BeatlightError` if it is no WLED.
    """
    try:
        info = _get(host, port, "/json/info")
        shape, leds = _shape(info)
    except NonsenseError as error:
        raise BeatlightError(
            f"{host}:{port} does not answer as WLED does ({error}); check the address, "
            "or use `type: ddp` for another kind of controller"
        ) from None
    warnings = []
    if _at(info, "leds", "maxpwr") == FACTORY_LIMIT_MA:
        advice = "raise that to what the supply gives, under Config, LED Preferences"
        warnings.append(f"limits the strip to {FACTORY_LIMIT_MA} mA; {advice}")
    has_white = _whole(_at(info, "leds", "lc")) & HAS_WHITE or _at(info, "leds", "rgbw") is True
    name, uptime_s = str(_at(info, "name") or host)[:40], _whole(_at(info, "uptime"))
    return Status(name, shape, leds, bool(has_white), uptime_s, tuple(warnings))


def ask_setup(host: str, port: int, status: Status) -> Setup:
    """Asks a controller for its settings, and returns the defaults if a PIN locks them.

    Raises `OSError` if it does not answer.
    """
    try:
        settings = _get(host, port, "/json/cfg")
    except NonsenseError:
        settings = None
    warnings = _sync_warnings(settings, status)
    with suppress(NonsenseError, OSError):
        if _at(_get(host, port, "/json/state"), "lor"):
            warnings += ("ignores the stream, as its live override is on; end that on its page",)
    return Setup(_white_leds(settings, status), _wire_s(settings), warnings)
