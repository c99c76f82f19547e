"""Checks the current limit against what the strip could draw."""

from collections.abc import Iterator

from beatlight.config import Config
from beatlight.config.room import lights_or_strip, with_each_chain_once
from beatlight.doctor.finding import Finding
from beatlight.lights import StripSettings
from beatlight.lights.power import DARK_LED_MA, FULL_CHANNEL_MA
from beatlight.outputs.lamps.settings import LampSettings

# A supply lasts when it runs at no more than 80% of its rating.
SUPPLY_MARGIN = 1.25
# Effects light about this share of full white at their brightest.
EFFECT_SHARE = 0.2
LEDS_PER_FEED = 150
SET_A_LIMIT = "set max_current_ma to 80% of the supply's rating"


def check_power(strip: StripSettings) -> Finding:
    """Compares a strip's current limit with its draw, and names the supply that it needs."""
    dark_ma = strip.leds * DARK_LED_MA
    light_ma = strip.leds * 3 * FULL_CHANNEL_MA * strip.brightness
    white_ma, limit_ma = dark_ma + light_ma, strip.max_current_ma
    white = (
        f"{strip.leds} LEDs at brightness {strip.brightness:g} want up to {white_ma / 1000:.1f} A"
    )
    if limit_ma == "off":
        return Finding("warn", "power", f"{white}, and nothing limits them", SET_A_LIMIT)
    limited = f"{white}, and the limit is {limit_ma / 1000:.1f} A"
    if limit_ma < dark_ma + EFFECT_SHARE * light_ma:
        advice = "lower the brightness, or fit a larger supply and raise max_current_ma"
        return Finding("warn", "power", f"{limited}, so effects will be dimmed", advice)
    supply_a = SUPPLY_MARGIN * min(white_ma, limit_ma) / 1000
    feeds = f", fed in every {LEDS_PER_FEED} LEDs" * (strip.leds > LEDS_PER_FEED)
    return Finding("ok", "power", f"{limited}: use a supply of {supply_a:.1f} A or more{feeds}")


def _check_limit_alone(strip: StripSettings) -> Finding:
    """Names the supply for a light whose length only its controller knows."""
    if strip.max_current_ma == "off":
        return Finding("warn", "power", "nothing limits its current", SET_A_LIMIT)
    limit_a = strip.max_current_ma / 1000
    supply = f"use a supply of {SUPPLY_MARGIN * limit_a:.1f} A or more"
    return Finding("ok", "power", f"the limit is {limit_a:.1f} A: {supply}")


def check_supplies(config: Config) -> Iterator[Finding]:
    """Checks each chain of LEDs. With several, a finding names the light."""
    chains = with_each_chain_once(lights_or_strip(config))
    for light in chains:
        if light.output.is_lamp or isinstance(light.output, LampSettings):
            continue  # it has a supply of its own
        check = _check_limit_alone if light.is_shape_open else check_power
        finding = check(light.chain.strip)
        yield finding._replace(text=f"{light.name}: {finding.text}") if len(chains) > 1 else finding
