"""Settles the supply, the strip's length and its colour order, with test patterns."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from itertools import permutations
from pathlib import Path

from msgspec import structs

from beatlight import timebase
from beatlight.background import in_the_background
from beatlight.config import Config
from beatlight.config.room import Light, lights_of
from beatlight.doctor.patterns import COLOURS, LEVEL, lit
from beatlight.errors import printable
from beatlight.lights import Pixels, StripSettings, dark_pixels, power
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.wired.usb import AdalightSettings
from beatlight.setup.questions import ask, choose, confirm
from beatlight.show.patterns import PatternShow

CLOSING_S = 1.0
BLINK_S = 1.0
# A supply lasts when it runs at no more than this share of its rating.
SUPPLY_SHARE = 0.8
LEAST_AMPS, MOST_AMPS = 0.1, 200


@contextmanager
def _showing(
    output: OutputSettings, pattern: Callable[[Light], Pixels], settings_path: str = ""
) -> Iterator[None]:
    """Shows a pattern on one light, for as long as the `with` block lasts."""

    def send(done: threading.Event) -> None:
        while not done.is_set():
            show.show(pattern)

    lights = lights_of(Config(lights=(output,), outputs=()))
    with closing(PatternShow(lights, settings_path)) as show:
        refusal = show.refusal()
        if refusal:
            print(f"  No pattern can be shown: {printable(refusal)}")
        with in_the_background("pattern", send, CLOSING_S):
            yield


def blinking(output: OutputSettings, settings_path: Path) -> AbstractContextManager[None]:
    """Blinks a light for as long as the `with` block lasts."""

    def blink(light: Light) -> Pixels:
        is_lit = timebase.now() % BLINK_S < BLINK_S / 2
        return lit(light, slice(None if is_lit else 0), slice(3))

    return _showing(output, blink, str(settings_path))


def _ask_supply_ma(leds: int) -> int:
    """Asks for the supply's amps, and returns a safe current limit in mA."""

    def read(text: str) -> int:
        match = re.fullmatch(r"(\d+(?:[.,]\d+)?) *(a|amps?|ma)?", text.lower(), re.ASCII)
        amps = float(match[1].replace(",", ".")) / (1000 if match[2] == "ma" else 1) if match else 0
        if not LEAST_AMPS <= amps <= MOST_AMPS:
            raise ValueError("Type the amps on its label, such as 2.5, or 500 mA.")
        limit_ma = round(1000 * amps * SUPPLY_SHARE)
        if limit_ma <= leds * power.DARK_LED_MA:
            raise ValueError(f"That is too little for {leds} LEDs, even when they are dark.")
        return limit_ma

    print("\nThe light is dimmed whenever it would overload the strip's supply.")
    return ask("How many amps does that supply give", read, "2.5")


def _ask_length(output: OutputSettings, usual: int) -> int:
    """Asks for a number of LEDs that this output can carry."""

    def read(text: str) -> int:
        if not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= MOST_LEDS):
            raise ValueError(f"Type a number from 1 to {MOST_LEDS}.")
        problem = output.why_it_does_not_fit(StripSettings(leds=int(text), max_current_ma="off"))
        if problem:
            cause = problem.partition(";")[0]
            raise ValueError(f"That {cause}. Type fewer for now, and raise both in the file.")
        return int(text)

    return ask("How many LEDs does the strip have", read, str(usual))


def _thirds(light: Light) -> Pixels:
    """Returns a pattern whose thirds are red, green and blue."""
    pixels = dark_pixels(light.chain.strip)
    for channel in range(3):
        pixels[channel * light.leds // 3 : (channel + 1) * light.leds // 3, channel] = LEVEL
    return pixels


def _seen_colours(output: OutputSettings) -> str:
    """Shows red, green and blue, and returns the letters of what the user sees instead."""
    orders = ["".join(order) for order in permutations("RGB")]
    choices = [", ".join(COLOURS[letter] for letter in order) for order in orders]
    with _showing(output, _thirds):
        return orders[
            choose("From where the data wire comes in, which three colours show?", choices)
        ]


def _has_right_length(output: OutputSettings) -> bool:
    """Lights the first and the last LED, and asks whether they are at the strip's ends."""
    with _showing(output, lambda light: lit(light, [0, -1], slice(3))):
        return confirm("Are the very first and the very last LED lit?")


def settle(output: OutputSettings, told_leds: int | None) -> OutputSettings:
    """Asks for a strip's supply, length and colour order, and returns its settings.

    A controller that knows its own length and order is only checked.
    """
    usual = StripSettings()
    leds = told_leds or _ask_length(output, usual.leds)
    limit_ma = _ask_supply_ma(leds)
    output = structs.replace(output, max_current_ma=limit_ma)
    if output.finds_its_shape:
        if told_leds and not _has_right_length(output):
            print(
                "  Correct the length in WLED, under Config, LED Preferences. beatlight follows it."
            )
        if told_leds and _seen_colours(output) != "RGB":
            print("  Change Color Order in WLED, under Config, LED Preferences.")
        return output
    has_an_order = not isinstance(output, AdalightSettings)  # which has it in its sketch
    has_white = has_an_order and confirm(
        "Does each LED have a white of its own, as on an SK6812 RGBW strip?", usual=False
    )
    order = usual.order + "W" * has_white
    while not _has_right_length(structs.replace(output, leds=leds, order=order)):
        print("  If the light stops short, there are more. If the last is dark, there are fewer.")
        leds = _ask_length(output, leds)
        if leds * power.DARK_LED_MA >= limit_ma:
            limit_ma = _ask_supply_ma(leds)
            output = structs.replace(output, max_current_ma=limit_ma)
    if not has_an_order:
        return structs.replace(output, leds=leds)
    output = structs.replace(output, leds=leds, order=order)
    return structs.replace(
        output, order=order.translate(str.maketrans("RGB", _seen_colours(output)))
    )
