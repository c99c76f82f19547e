"""Asks a WLED controller what it drives, and which of its settings would spoil the light."""

import json
import time
from typing import Any, NamedTuple

from beatlight.errors import BeatlightError
from beatlight.lights.settings import MOST_LEDS

PATIENCE_S = 2.0
MOST_BYTES = 1 << 18
BUSY = 503
HAS_WHITE = 2  # a bit of `leds.lc`
# Its auto-white modes Brighter, Accurate and Max overwrite the white that it is sent.
RECOMPUTES_WHITE, PER_STRIP = (1, 2, 4), 255
FACTORY_LIMIT_MA = 850
# Each of these keys of `if.live`, at that value, is a fault.
SYNC_FAULTS = {
    "en": (False, "ignores streams; tick Receive UDP realtime"),
    "maxbri": (False, "dims the light by its own brightness; tick Force max brightness"),
    "no-gc": (False, "applies gamma a second time; tick Disable realtime gamma correction"),
    "mso": (True, "may light only part of the strip; untick Use main segment only"),
}


class Size(NamedTuple):
    leds: int
    rows: int = 1  # of a matrix, which takes its LEDs row by row


class Controller(NamedTuple):
    name: str
    size: Size
    takes_white: bool
    warnings: tuple[str, ...]


class _NonsenseError(Exception):
    pass


def _get(host: str, port: int, route: str) -> Any:
    from http.client import HTTPConnection, HTTPException  # slow to import

    connection, deadline = HTTPConnection(host, port, PATIENCE_S), time.monotonic() + 2 * PATIENCE_S
    try:
        connection.request("GET", route)
        response, body = connection.getresponse(), b""
        if response.status == BUSY:
            raise OSError("it is busy")
        if response.status != 200:
            raise _NonsenseError(f"status {response.status}")
        while len(body) <= MOST_BYTES and (part := response.read1(1 << 14)):
            body += part
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        if response.length and len(body) <= MOST_BYTES:
            raise OSError("its answer broke off")
        return json.loads(body.decode(errors="replace"))
    except OSError:  # first, because a connection that is dropped is both kinds
        raise
    except (HTTPException, ValueError, RecursionError):
        raise _NonsenseError("no JSON") from None
    finally:
        connection.close()


def _at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _whole(value: Any) -> int:
    return value if type(value) is int and value > 0 else 0


def _size(info: Any) -> Size:
    width, height = (_whole(_at(info, "leds", "matrix", side)) for side in "wh")
    size = (
        Size(width * height, height) if width * height else Size(_whole(_at(info, "leds", "count")))
    )
    if not 1 <= size.leds <= MOST_LEDS:
        raise _NonsenseError(f"no count of LEDs from 1 to {MOST_LEDS}")
    return size


def _takes_white(info: Any, settings: Any) -> bool:
    modes = [_at(settings, "hw", "led", "rgbwm")]
    if modes[0] in (None, PER_STRIP) and isinstance(
        strips := _at(settings, "hw", "led", "ins"), list
    ):
        modes = [_at(strip, "rgbwm") for strip in strips]
    has_white = _whole(_at(info, "leds", "lc")) & HAS_WHITE or _at(info, "leds", "rgbw") is True
    return bool(has_white) and not any(mode in RECOMPUTES_WHITE for mode in modes)


def _warnings(info: Any, settings: Any, size: Size) -> list[str]:
    live = _at(settings, "if", "live")
    found = [text for key, (wrong, text) in SYNC_FAULTS.items() if _at(live, key) is wrong]
    if size.rows > 1 and _at(live, "rlm") is False:
        found.append("would scramble the matrix; tick Respect LED maps")
    if _at(live, "offset"):
        found.append("shifts the light along the strip; set Realtime LED offset to 0")
    found = [f"{text} under Config, Sync Interfaces" for text in found]
    if _at(info, "leds", "maxpwr") == FACTORY_LIMIT_MA:
        mend = "raise that to what the supply gives, under Config, LED Preferences"
        found.append(f"limits the strip to {FACTORY_LIMIT_MA} mA; {mend}")
    return found


def ask(host: str, port: int) -> Controller:
    """Raises `OSError` if it does not answer, and `BeatlightError` if it is no WLED."""
    try:
        size = _size(info := _get(host, port, "/json/info"))
    except _NonsenseError as error:
        raise BeatlightError(
            f"{host}:{port} does not answer as WLED does ({error}); check the address, "
            "or use `type: ddp` for another kind of controller"
        ) from None
    try:
        settings = _get(host, port, "/json/cfg")
    except (_NonsenseError, OSError):  # a PIN may lock it, and the light works without
        settings = None
    warnings = tuple(_warnings(info, settings, size))
    return Controller(
        str(_at(info, "name") or host)[:40], size, _takes_white(info, settings), warnings
    )
