"""Plays a show on a perfect beat with no tracker, and counts flashes the way WCAG words it."""

import json

import numpy as np
from msgspec.structs import replace

from beatlight.config import parse_config
from beatlight.effects import SINGLE_EFFECTS
from beatlight.show.renderer import Renderer
from beatlight.tracking import BeatState
from beatlight.tracking.half_rate import Half
from beatlight.tracking.state import Count

ON_THE_BEAT = [kind().name for kind, effect in SINGLE_EFFECTS.items() if effect.energies]
PLAIN_STRIP = {"leds": 101, "brightness": 1, "gamma": 1, "max_current_ma": "off", "dither": False}


def settings(effect="wave", strip=(), **others):
    """Bytes are the effect's own colours unless `strip` says otherwise."""
    plain = {"effect": effect, "strip": PLAIN_STRIP | dict(strip), **others}
    return parse_config(json.dumps(plain))


def on_beat(beats, bpm=120, meter=4, **fields):
    """The state `beats` after a downbeat at second 0."""
    places = [(int(beats // 1) + offset) % meter for offset in (-1, 0, 1)]
    counts = tuple(Count(n + 1, Half(n if meter == 3 else n % 2)) for n in places)
    state = BeatState(
        time=beats * 60 / bpm,
        locked=True,
        bpm=bpm,
        confidence=1.0,
        beats=beats,
        meter=meter,
        level_db=-20.0,
        counts=counts,
    )
    return replace(state, **fields)


def steady(seconds, bpm=120, fps=60, meter=4, **fields):
    return [on_beat(n / fps * bpm / 60, bpm, meter, **fields) for n in range(round(seconds * fps))]


def play(show, states):
    """Frames as integers, from settings or from a renderer that is already running."""
    renderer = show if isinstance(show, Renderer) else Renderer(show)
    return np.array([renderer.render(state, state.time, state.time)[0] for state in states], int)


def _turns(times, values, threshold):
    """When the values have changed by the threshold, each time the other way from the last."""
    turns, lowest, highest, direction = [], values[0], values[0], 0
    for time, value in zip(times, values, strict=True):
        lowest, highest = min(lowest, value), max(highest, value)
        rose = direction <= 0 and value - lowest >= threshold
        if rose or (direction >= 0 and highest - value >= threshold):
            turns.append(time)
            lowest, highest, direction = value, value, 1 if rose else -1
    return np.array(turns)


def flashes_a_second(times, frames, white=255):
    """The most pairs of opposing changes in any second, on any LED or the strip's mean."""
    light = (frames[..., :3] + frames[..., 3:].sum(axis=2, keepdims=True)) / 255
    light = np.concatenate([light, light.mean(axis=1, keepdims=True)], axis=1)
    red, green, blue = light.transpose(2, 1, 0)
    luminance = (0.2126 * red + 0.7152 * green + 0.0722 * blue) * 255 / white
    redness = 320 * np.maximum(red - green - blue, 0)
    signals = [(row, 0.1) for row in luminance]
    signals += [(row, 20) for row in [*redness, redness[:-1].mean(axis=0)]]
    most = 0
    for values, threshold in signals:
        turns = _turns(times, values.tolist(), threshold)
        within = np.searchsorted(turns, turns + 1, "right") - np.arange(len(turns))
        most = max(most, within.max(initial=0) // 2)
    return most


def current_ma(pixels):
    """1 mA an LED, and 20 mA for each fully lit colour."""
    return len(pixels) + int(pixels.sum()) * 20 / 255
