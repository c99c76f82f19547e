"""Settles the supply, the strip's length and its colour order, with test patterns."""

import re
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import permutations

from msgspec import structs

from beatlight import timebase
from beatlight.background import in_the_background
from beatlight.config import Config
from beatlight.doctor.patterns import COLOURS, LEVEL
from beatlight.errors import printable
from beatlight.lights import Pixels, StripSettings, dark_pixels, power
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.base import Frame, OutputSettings
from beatlight.outputs.network.wled import WledSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.setup.light import Light
from beatlight.setup.questions import ask, choose, confirm
from beatlight.show.fanout import Fanout, configured_outputs
from beatlight.tracking import BeatState

# Network controllers go back to their own effects unless frames keep coming.
FPS = 10
OPENING_S, CLOSING_S = 3.0, 1.0
# A supply lasts when it runs at no more than this share of its rating.
SUPPLY_SHARE = 0.8
MOST_AMPS = 200


@contextmanager
def _showing(output: OutputSettings, strip: StripSettings, pixels: Pixels) -> Iterator[None]:
    if strip.max_current_ma != "off":
        pixels = power.limited(pixels, strip.max_current_ma)

    def send(done: threading.Event) -> None:
        while not done.wait(1 / FPS):
            fanout.offer([Frame(pixels, BeatState(), timebase.now())])

    outputs = configured_outputs(Config(strip=strip, outputs=(output,)))
    with closing(Fanout(outputs, FPS)) as fanout:
        fanout.wait_until_tried(OPENING_S)
        if refusal := fanout.refusal():
            print(f"  No pattern can be shown: {printable(refusal)}")
        with in_the_background("pattern", send, CLOSING_S):
            yield


def _ask_supply_ma(leds: int) -> int:
    def read(text: str) -> int:
        match = re.fullmatch(r"(\d+(?:[.,]\d+)?) *(a|amps?|ma)?", text.lower(), re.ASCII)
        amps = float(match[1].replace(",", ".")) / (1000 if match[2] == "ma" else 1) if match else 0
        if not 0 < amps <= MOST_AMPS:
            raise ValueError("Type the amps on its label, such as 2.5, or 500 mA.")
        if (limit_ma := round(1000 * amps * SUPPLY_SHARE)) <= leds * power.DARK_LED_MA:
            raise ValueError(f"That is too little for {leds} LEDs, even when they are dark.")
        return limit_ma

    print("\nThe light is dimmed whenever it would overload the strip's supply.")
    return ask("How many amps does that supply give", read, "2.5")


def _ask_length(usual: int) -> int:
    def read(text: str) -> int:
        if not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= MOST_LEDS):
            raise ValueError(f"Type a number from 1 to {MOST_LEDS}.")
        return int(text)

    return ask("How many LEDs does the strip have", read, str(usual))


def _seen_colours(output: OutputSettings, strip: StripSettings) -> str:
    """The letters of what is seen for red, green and blue."""
    pixels = dark_pixels(strip)
    for channel in range(3):
        pixels[channel * strip.leds // 3 : (channel + 1) * strip.leds // 3, channel] = LEVEL
    orders = ["".join(order) for order in permutations("RGB")]
    choices = [", ".join(COLOURS[letter] for letter in order) for order in orders]
    with _showing(output, strip, pixels):
        return orders[
            choose("From where the data wire comes in, which three colours show?", choices)
        ]


def _has_right_length(output: OutputSettings, strip: StripSettings) -> bool:
    pixels = dark_pixels(strip)
    pixels[[0, -1], :3] = LEVEL
    with _showing(output, strip, pixels):
        return confirm("Are the very first and the very last LED lit?")


def settle_strip(light: Light) -> StripSettings:
    output, usual = light.output, StripSettings()
    if isinstance(output, TerminalSettings):
        return usual
    leds = light.leds or _ask_length(usual.leds)
    strip = StripSettings(leds=leds, max_current_ma=_ask_supply_ma(leds))
    if isinstance(output, WledSettings):
        if light.leds and not _has_right_length(output, strip):
            print(
                "  Correct the length in WLED, under Config, LED Preferences. beatlight follows it."
            )
        if light.leds and _seen_colours(output, strip) != "RGB":
            print("  Change Color Order in WLED, under Config, LED Preferences.")
        return strip
    if confirm("Does each LED have a white of its own, as on an SK6812 RGBW strip?", usual=False):
        strip = structs.replace(strip, order="GRBW")
    while not _has_right_length(output, strip):
        print("  If the light stops short, there are more. If the last is dark, there are fewer.")
        if (leds := _ask_length(leds)) * power.DARK_LED_MA >= float(strip.max_current_ma):
            strip = structs.replace(strip, max_current_ma=_ask_supply_ma(leds))
        strip = structs.replace(strip, leds=leds)
    true_order = strip.order.translate(str.maketrans("RGB", _seen_colours(output, strip)))
    return structs.replace(strip, order=true_order)
