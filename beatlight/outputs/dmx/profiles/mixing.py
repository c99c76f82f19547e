"""Shares a colour out among the LEDs or the filters that a cell has."""

import colorsys
from collections.abc import Collection, Sequence

from beatlight.outputs.dmx.profiles.roles import RGB, Tint

# The green in an amber LED's light, for a red of 1.
AMBER_GREEN = 0.45


def led_levels(light: Sequence[float], tints: Collection[Tint]) -> dict[Tint, float]:
    """Takes red, green and blue from 0 to 1, and returns a level for each kind of LED."""
    red, green, blue = light
    if not all(tint in tints for tint in RGB):
        # It cannot mix, and would be dark through most of the show if it waited for its colour.
        primaries: dict[Tint, float] = {"red": red, "green": green, "blue": blue}
        has_choice = sum(tint in tints for tint in RGB) == 2
        return dict.fromkeys(tints, max(light)) | (primaries if has_choice else {})
    grey = min(light)
    # UV adds to violet, which is blue with half as much red, and fades towards blue and magenta.
    uv = max(2 * min(red - grey, blue - red), 0)
    white = grey if "white" in tints else 0
    amber = min(red - grey, (green - grey) / AMBER_GREEN) if "amber" in tints else 0
    return {
        "red": red - white - amber,
        "green": max(green - white - AMBER_GREEN * amber, 0),
        "blue": blue - white,
        "white": white,
        "amber": amber,
        "uv": uv,
    }


def filter_levels(light: Sequence[float]) -> dict[Tint, float]:
    """Takes a colour that is not black, and returns it without its brightness."""
    red, green, blue = (each / max(light) for each in light)
    hue, saturation, _ = colorsys.rgb_to_hsv(red, green, blue)
    return {
        "cyan": 1 - red,
        "magenta": 1 - green,
        "yellow": 1 - blue,
        "hue": hue,
        "saturation": saturation,
    }
