"""Pairs with smart lamps, checks that they answer, and gives them places."""

import time
from contextlib import closing
from pathlib import Path

import msgspec
from msgspec import structs

from beatlight.errors import BeatlightError, printable
from beatlight.outputs import finding
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.lamps.hue import Hue
from beatlight.outputs.lamps.pairings import Pairings
from beatlight.outputs.lamps.settings import HueSettings, LampSettings
from beatlight.setup.questions import ask, choose

PAIRING_S, TRY_EVERY_S = 60, 1.0


def ask_for_a_lamp() -> LampSettings:
    """Asks for its maker and its address."""
    kinds = LampSettings.__subclasses__()
    kind = kinds[choose("Who made it?", [kind.maker for kind in kinds])]

    def read(text: str) -> LampSettings:
        try:
            return msgspec.convert({"host": text.removeprefix("http://").rstrip("/")}, kind)
        except msgspec.ValidationError:
            raise ValueError("Type a name or an address, such as 192.168.1.50.") from None

    return ask("Its name or address", read)


def _pair(lamp: LampSettings, settings_path: Path) -> None:
    """Pairs with a lamp if it needs that, asking for its button and waiting for the press."""
    if finding.pair(lamp, settings_path):
        return
    print(f"\n{lamp.how_to_pair} Waiting for {PAIRING_S} s...", flush=True)
    deadline = time.monotonic() + PAIRING_S
    while not finding.pair(lamp, settings_path):
        if time.monotonic() > deadline:
            raise BeatlightError(f"{lamp.label} was not paired in time; choose it again")
        time.sleep(TRY_EVERY_S)
    print("  Paired.")


def _with_its_area(bridge: HueSettings, settings_path: Path) -> HueSettings:
    """Returns a Hue bridge's settings with an entertainment area. With several, it asks."""
    hue = finding.unopened(bridge, settings_path)
    assert isinstance(hue, Hue)
    names = hue.area_names()
    if not names:
        return bridge  # opening it says what to do
    name = names[choose("Which entertainment area?", names) if len(names) > 1 else 0]
    if not name.isprintable():  # it could not be written in the settings
        raise BeatlightError(f'"{printable(name)}" cannot be named; rename it in the Hue app')
    return structs.replace(bridge, area=name, name=name)


def made_ready(lamp: LampSettings, settings_path: Path) -> LampSettings:
    """Returns a lamp that is paired and answers, or raises `BeatlightError`."""
    _pair(lamp, settings_path)
    with finding.reaching(lamp):
        if isinstance(lamp, HueSettings):
            lamp = _with_its_area(lamp, settings_path)
        with closing(finding.unopened(lamp, settings_path)) as output:
            output.open()
    return lamp


def in_a_row(lights: list[OutputSettings]) -> list[OutputSettings]:
    """Places the lamps a metre apart, if there are several, so that they take turns."""
    lamps = [light for light in lights if light.is_lamp]
    if len(lamps) < 2:
        return lights
    return [structs.replace(it, at=(lamps.index(it), 0)) if it in lamps else it for it in lights]


def copy_keys(planned: Path, written: Path) -> None:
    """Copies the keys to where the settings were written, if that is another folder after all."""
    source, target = Pairings(planned), Pairings(written)
    if source.path != target.path and source.read():
        target.add(source.read())
