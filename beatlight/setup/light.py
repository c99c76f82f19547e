"""Picks the lights, and has each one named."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import msgspec
from msgspec import structs

from beatlight.board import PI_5_CHIP, Board
from beatlight.errors import BeatlightError, printable
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.network import wled_api
from beatlight.outputs.network.discovery import find_controllers
from beatlight.outputs.network.wled import WledSettings, parse_wled_address
from beatlight.outputs.wired.spi import SpiSettings
from beatlight.outputs.wired.ws281x import CHANNEL_OF_PIN, SPI_PIN, Ws281xSettings
from beatlight.settings import Name, comparable
from beatlight.setup.questions import NoAnswerError, ask, choose, confirm, tick
from beatlight.setup.strip import blinking, settle

ASKED_KEYS = dict.fromkeys(("name", "leds", "order", "max_current_ma"))


class Chosen(NamedTuple):
    output: OutputSettings
    usual_name: str
    leds: int | None = None  # if a controller has told


def _introduced(output: WledSettings) -> list[Chosen]:
    try:
        status = wled_api.ask_status(output.host, output.http_port)
        setup = wled_api.ask_setup(output.host, output.http_port, status)
    except OSError as error:
        print(f"  {output.host} does not answer ({error.strerror or error}).")
        return [Chosen(output, "WLED")] if confirm("Keep it anyway?", usual=False) else []
    print(f'  "{printable(status.name)}" has {status.leds} LEDs.')
    for warning in (*setup.warnings, *status.warnings):
        print(f"  It {warning}.")
    return [Chosen(output, printable(status.name), status.leds)]


def _by_search() -> list[Chosen]:
    print("  Searching...", flush=True)
    found = find_controllers()
    if not found:
        print("  None answered. Its address is in the WLED app, and in your router's list.")
        return []
    chosen = []
    for index in tick("Which ones?", [f"{each.name} at {each.address}" for each in found]):
        try:
            chosen += _introduced(
                WledSettings(host=found[index].address, http_port=found[index].http_port)
            )
        except NoAnswerError:
            raise
        except BeatlightError as error:  # the others are still wanted
            print(f"  {printable(error)}")
    return chosen


def _by_address() -> list[Chosen]:
    return _introduced(ask("Its name or address", parse_wled_address))


def _by_pin() -> list[Chosen]:
    pins = [SPI_PIN] if Board().chip == PI_5_CHIP else sorted(CHANNEL_OF_PIN)

    def read(text: str) -> OutputSettings:
        if text not in map(str, pins):
            raise ValueError(f"This Pi can drive a strip on GPIO {', '.join(map(str, pins))}.")
        return (
            SpiSettings()
            if int(text) == SPI_PIN
            else msgspec.convert({"pin": int(text)}, Ws281xSettings)
        )

    return [Chosen(ask("The GPIO number of its data wire", read, str(SPI_PIN)), "strip")]


def _choose(is_first: bool) -> list[Chosen] | None:
    """Returns more lights, or None when there are no more."""
    last = "Only this terminal, for now" if is_first else "No more lights"
    ways: dict[str, Callable[[], list[Chosen] | None]] = {
        "A strip on this Raspberry Pi's pin": _by_pin,
        "WLED controllers: search the network for them": _by_search,
        "A WLED controller: I know its address": _by_address,
        last: lambda: None,
    }
    choices = list(ways)[0 if Board().chip else 1 :]
    try:
        return ways[choices[choose("Where should the light go?", choices)]]()
    except NoAnswerError:
        raise
    except (BeatlightError, OSError) as error:
        print(f"  {printable(error)}")
        return []


def _ask_name(chosen: Chosen, others: list[OutputSettings]) -> str:
    taken = {comparable(each.name or "") for each in others}

    def read(text: str) -> str:
        if comparable(text) in taken:
            raise ValueError("Another light has that name.")
        try:
            name: str = msgspec.convert(text, Name)
        except msgspec.ValidationError:
            raise ValueError("Type 1 to 40 characters.") from None
        return name

    names = (f"{chosen.usual_name[:36]} {n}" if n > 1 else chosen.usual_name for n in count(1))
    usual = next(name for name in names if comparable(name) not in taken)
    if chosen.leds is None:
        return ask("What should this light be called", read, usual)
    with blinking(chosen.output):
        return ask("\nOne light is blinking. What should it be called", read, usual)


def choose_lights() -> list[OutputSettings]:
    """Asks for lights until there are no more. With none, the terminal stands in."""
    lights: list[OutputSettings] = []
    while (more := _choose(is_first=not lights)) is not None:
        for chosen in more:
            if any(structs.replace(each, **ASKED_KEYS) == chosen.output for each in lights):
                print(f"  {printable(chosen.output.label)} is in the room already.")
                continue
            named = structs.replace(chosen.output, name=_ask_name(chosen, lights))
            lights.append(settle(named, chosen.leds))
        if more and not confirm("\nAdd another light?", usual=False):
            break
    return lights
