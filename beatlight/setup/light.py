"""Picks where the light goes."""

from collections.abc import Callable
from typing import NamedTuple

import msgspec

from beatlight.board import PI_5_CHIP, Board
from beatlight.errors import BeatlightError, printable
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.network import wled_api
from beatlight.outputs.network.wled import WledSettings, parse_wled_address
from beatlight.outputs.terminal import TerminalSettings
from beatlight.outputs.wired.spi import SpiSettings
from beatlight.outputs.wired.ws281x import CHANNEL_OF_PIN, SPI_PIN, Ws281xSettings
from beatlight.setup.discovery import find_controllers
from beatlight.setup.questions import NoAnswerError, ask, choose, confirm


class Light(NamedTuple):
    output: OutputSettings
    leds: int | None = None  # if a controller has told


def _introduced(output: WledSettings) -> Light | None:
    try:
        controller = wled_api.ask(output.host, output.http_port)
    except OSError as error:
        print(f"  {output.host} does not answer ({error.strerror or error}).")
        return Light(output) if confirm("Keep it anyway?", usual=False) else None
    print(f'  "{printable(controller.name)}" has {controller.size.leds} LEDs.')
    for warning in controller.warnings:
        print(f"  It {warning}.")
    return Light(output, controller.size.leds)


def _by_search() -> Light | None:
    print("  Searching...", flush=True)
    if not (found := find_controllers()):
        print("  None answered. Its address is in the WLED app, and in your router's list.")
        return None
    chosen = found[choose("Which one?", [f"{each.name} at {each.address}" for each in found])]
    return _introduced(WledSettings(host=chosen.address, http_port=chosen.http_port))


def _by_address() -> Light | None:
    return _introduced(ask("Its name or address", parse_wled_address))


def _by_pin() -> Light:
    pins = [SPI_PIN] if Board().chip == PI_5_CHIP else sorted(CHANNEL_OF_PIN)

    def read(text: str) -> OutputSettings:
        if text not in map(str, pins):
            raise ValueError(f"This Pi can drive a strip on GPIO {', '.join(map(str, pins))}.")
        return (
            SpiSettings()
            if int(text) == SPI_PIN
            else msgspec.convert({"pin": int(text)}, Ws281xSettings)
        )

    return Light(ask("The GPIO number of its data wire", read, str(SPI_PIN)))


def choose_light() -> Light:
    ways: dict[str, Callable[[], Light | None]] = {
        "A strip on this Raspberry Pi's pin": _by_pin,
        "A WLED controller: search the network for it": _by_search,
        "A WLED controller: I know its address": _by_address,
        "Only this terminal, for now": lambda: Light(TerminalSettings()),
    }
    choices = list(ways)[0 if Board().chip else 1 :]
    while True:
        way = ways[choices[choose("Where should the light go?", choices)]]
        try:
            if light := way():
                return light
        except NoAnswerError:
            raise
        except (BeatlightError, OSError) as error:
            print(f"  {printable(error)}")
