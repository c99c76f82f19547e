"""Picks the lights, and has each one named."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
from msgspec import structs

from beatlight.board import PI_5_CHIP, Board
from beatlight.errors import BeatlightError, in_words, printable
from beatlight.installing import pip_command
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.finding import find_lights
from beatlight.outputs.lamps.settings import LampSettings
from beatlight.outputs.network import wled_api
from beatlight.outputs.network.wled import WledSettings, parse_wled_address
from beatlight.outputs.wired.spi import SpiSettings
from beatlight.outputs.wired.usb import AdalightSettings
from beatlight.outputs.wired.ws281x import CHANNEL_OF_PIN, SPI_PIN, Ws281xSettings
from beatlight.settings import Name, comparable
from beatlight.setup.lamps import ask_for_a_lamp, in_a_row, made_ready
from beatlight.setup.questions import NoAnswerError, ask, choose, confirm, tick
from beatlight.setup.strip import blinking, settle

ASKED_KEYS = dict.fromkeys(("name", "leds", "order", "max_current_ma"))


class Chosen(NamedTuple):
    """A light that the user has picked, and has yet to name."""

    output: OutputSettings
    usual_name: str
    leds: int | None = None  # if a controller has told


def _introduced(output: WledSettings) -> list[Chosen]:
    """Asks a WLED controller about itself and prints that. Returns it, unless it is dropped."""
    try:
        status = wled_api.ask_status(output.host, output.http_port)
        setup = wled_api.ask_setup(output.host, output.http_port, status)
    except OSError as error:
        print(f"  {output.host} does not answer ({in_words(error)}).")
        return [Chosen(output, "WLED")] if confirm("Keep it anyway?", usual=False) else []
    print(f'  "{printable(status.name)}" has {status.leds} LEDs.')
    for warning in (*setup.warnings, *status.warnings):
        print(f"  It {warning}.")
    return [Chosen(output, printable(status.name), status.leds)]


def _introduced_lamp(lamp: LampSettings, settings_path: Path) -> list[Chosen]:
    """Pairs with a lamp and checks that it answers, and then returns it as chosen."""
    lamp = made_ready(lamp, settings_path)
    return [Chosen(lamp, lamp.name or lamp.maker)]


def _by_search(settings_path: Path) -> list[Chosen]:
    """Searches the network, and returns the lights that the user ticks."""
    print("  Searching...", flush=True)
    found: list[Any] = find_lights()
    if not found:
        print("  None answered. A light's address is in its app, and in your router's list.")
        return []
    chosen = []
    for index in tick("Which ones?", [f"{each.name}: {each.label}" for each in found]):
        try:
            if isinstance(found[index], LampSettings):
                chosen += _introduced_lamp(found[index], settings_path)
            else:
                chosen += _introduced(found[index])
        except NoAnswerError:
            raise
        except BeatlightError as error:  # the others are still wanted
            print(f"  {printable(error)}")
    return chosen


def _by_address() -> list[Chosen]:
    """Asks for a WLED controller's address."""
    return _introduced(ask("Its name or address", parse_wled_address))


def _by_pin() -> list[Chosen]:
    """Asks which of the Pi's pins a strip is on."""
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


def _by_cable() -> list[Chosen]:
    """Asks which serial port an Adalight strip is on."""
    try:
        from serial.tools.list_ports import comports
    except ImportError:
        raise BeatlightError(f"that needs pyserial; run: {pip_command('pyserial')}") from None

    def read(text: str) -> OutputSettings:
        try:
            return msgspec.convert({"device": text}, AdalightSettings)
        except msgspec.ValidationError:
            raise ValueError("Type a device such as /dev/ttyUSB0 or COM3.") from None

    plugged_in = sorted(port.device for port in comports() if port.vid)
    return [Chosen(ask("Its serial port", read, plugged_in[0] if plugged_in else ""), "strip")]


def _choose(is_first: bool, settings_path: Path) -> list[Chosen] | None:
    """Asks where the light should go. Returns those lights, or None if there are no more."""
    last = "Only this terminal, for now" if is_first else "No more lights"
    ways: dict[str, Callable[[], list[Chosen] | None]] = {
        "A strip on this Raspberry Pi's pin": _by_pin,
        "WLED controllers and smart lamps: search the network": lambda: _by_search(settings_path),
        "A WLED controller: I know its address": _by_address,
        "A smart lamp: I know its address": lambda: _introduced_lamp(
            ask_for_a_lamp(), settings_path
        ),
        "A strip on a USB cable, with Adalight or WLED": _by_cable,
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


def _ask_name(chosen: Chosen, others: list[OutputSettings], settings_path: Path) -> str:
    """Asks for a name that no other light has, and blinks the light meanwhile if it can."""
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
    if chosen.leds is None and not isinstance(chosen.output, LampSettings):
        return ask("What should this light be called", read, usual)
    with blinking(chosen.output, settings_path):
        return ask("\nOne light is blinking. What should it be called", read, usual)


def choose_lights(settings_path: Path) -> list[OutputSettings]:
    """Asks for lights until there are no more. With none, the terminal stands in.

    The keys of lamps that are paired are stored beside `settings_path`.
    """
    lights: list[OutputSettings] = []
    while True:
        more = _choose(not lights, settings_path)
        if more is None:
            break
        for chosen in more:
            unasked = structs.replace(chosen.output, **ASKED_KEYS)
            if any(structs.replace(each, **ASKED_KEYS) == unasked for each in lights):
                print(f"  {printable(chosen.output.label)} is in the room already.")
                continue
            named = structs.replace(chosen.output, name=_ask_name(chosen, lights, settings_path))
            lights.append(named if isinstance(named, LampSettings) else settle(named, chosen.leds))
        if more and not confirm("\nAdd another light?", usual=False):
            break
    return in_a_row(lights)
