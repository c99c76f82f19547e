"""Finds lights of every type on the local network, and pairs with those that need it.

Searching asks the whole network, so it happens only when somebody asks for it.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msgspec import structs

from beatlight.errors import BeatlightError, in_words, printable
from beatlight.lights import StripSettings
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.lamps.base import Lamp, expecting
from beatlight.outputs.lamps.settings import LampSettings
from beatlight.outputs.network.discovery import find_controllers
from beatlight.outputs.network.wled import WledSettings

LONGEST_NAME = 40


def _find_wleds() -> list[WledSettings]:
    return [
        WledSettings(name=it.name, host=it.address, http_port=it.http_port)
        for it in find_controllers()
    ]


def _with_a_usable_name(light: OutputSettings) -> OutputSettings:
    """Returns the light with a name that is short and safe to print."""
    name = printable(light.name or "")[:LONGEST_NAME].strip()
    return structs.replace(light, name=name or light.label[:LONGEST_NAME])


def find_lights() -> list[OutputSettings]:
    """Searches for all types at once, for a few seconds. Each light has its device's own name.

    A search that cannot be made raises `BeatlightError` only if the others find nothing.
    """
    makers: list[Any] = [OUTPUTS[kind] for kind in OUTPUTS if issubclass(kind, LampSettings)]
    searches: list[Callable[[], Sequence[OutputSettings]]] = [_find_wleds]
    searches += [maker.find for maker in makers]
    with ThreadPoolExecutor(len(searches)) as threads:
        outcomes = [threads.submit(search) for search in searches]
    found: list[OutputSettings] = []
    problems = []
    for outcome in outcomes:
        try:
            found += outcome.result()
        except BeatlightError as error:
            problems.append(str(error))
        except OSError as error:
            problem = in_words(error)
            problems.append(f"the network cannot be searched ({problem}); type the address")
    if problems and not found:
        raise BeatlightError(problems[0])
    return [_with_a_usable_name(light) for light in found]


def unopened(settings: LampSettings, settings_path: str | Path) -> Lamp[Any]:
    """Returns a lamp's output, to ask it something outside a show."""
    lamp = OUTPUTS[type(settings)](settings, StripSettings())
    assert isinstance(lamp, Lamp)
    lamp.settings_path = str(settings_path)
    return lamp


@contextmanager
def reaching(settings: LampSettings) -> Iterator[None]:
    """Turns any failure to talk to a lamp into a `BeatlightError`."""
    try:
        with expecting(settings):
            yield
    except OSError as error:
        problem = f"{settings.label} cannot be reached ({in_words(error)})"
        raise BeatlightError(f"{problem}; check its address and its power") from None


def pair(settings: OutputSettings, settings_path: str | Path) -> bool:
    """Tries once, and stores the key beside the settings file. Tells whether the light is paired.

    One that was paired before, or needs no pairing, is so at once.
    """
    if not isinstance(settings, LampSettings):
        return True
    with reaching(settings):
        return unopened(settings, settings_path).pair()
