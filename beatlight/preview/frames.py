"""Plays a recording through the tracker and the renderer, with no clock."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from beatlight.audio.channels import Downmix
from beatlight.audio.file import Recording
from beatlight.config import Config
from beatlight.config.room import Light, lights_or_strip, with_each_chain_once
from beatlight.lights import Pixels
from beatlight.lights.colour import with_white
from beatlight.lights.view import TO_SCREEN, Hanging
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.show.renderer import Drawn, Moment, Renderer
from beatlight.tracking import Beat, BeatState, BeatTracker

# Long enough for the tracker, and for the show, to be as they would be live.
LEAD_IN_S = 300


class Beam(NamedTuple):
    """Where a moving head is sent, from -1 at one of its limits to 1 at the other."""

    name: str
    pan: float
    tilt: float
    colour: tuple[int, ...]  # for a screen


class PreviewFrame(NamedTuple):
    """One frame. The state's `time` is in seconds of the recording."""

    pixels: list[Pixels]  # for each of `hangings`
    state: BeatState
    beats: list[Beat]  # announced since the frame before
    beams: Sequence[Beam] = ()  # from left to right


class _DmxLamps:
    """Shows lamps with a profile as they would be: with their wheels' colours, and their aim."""

    def __init__(self, lights: Sequence[Light]) -> None:
        from_left = sorted(lights, key=lambda it: it.chain.place.first if it.chain.place else ())
        self._lamps = []
        for light in from_left:
            if isinstance(light.output, DmxSettings):
                lamp = light.output.lamp()
                if lamp:
                    self._lamps.append((light.name, lamp, light.output.is_mirrored))

    def follow(self, drawn: Drawn) -> tuple[dict[str, Pixels], list[Beam]]:
        """Returns a frame's pixels as the lamps would show them, and the heads' beams."""
        pixels, beams = dict(drawn.pixels), []
        for name, lamp, is_mirrored in self._lamps:
            lamp.levels(pixels[name], drawn.state, drawn.state.time, is_mirrored)
            shown = np.rint(255 * lamp.shown).astype(np.uint8)
            pixels[name] = with_white(shown) if pixels[name].shape[1] == 4 else shown
            if lamp.head:
                colour = tuple(TO_SCREEN.take(shown.max(axis=0)).tolist())
                beams.append(Beam(name, *lamp.head.aim, colour))
        return pixels, beams


def _lights(config: Config) -> list[Light]:
    return with_each_chain_once(lights_or_strip(config))


def hangings(config: Config) -> list[Hanging]:
    """Returns the lights that a preview shows. No controller is asked for its shape."""
    return [light.hanging for light in _lights(config)]


def play(recording: Recording, config: Config, from_s: float = 0) -> Iterator[PreviewFrame]:
    """Yields the show's frames for a recording. Each knows only the audio before it, as if live.

    The frames begin at most `LEAD_IN_S` before `from_s`. Sound before that is skipped.
    """
    rate = recording.sample_rate
    downmix = Downmix(config.audio.channel, recording.channels, rate)
    tracker, renderer = BeatTracker(rate, config.tempo), Renderer(config)
    names = [light.name for light in _lights(config)]
    lamps = _DmxLamps(_lights(config))
    heard, skipped_s = 0, max(math.floor(from_s - LEAD_IN_S), 0)
    recording.skip(skipped_s * rate)
    for number in count(1):
        time_s = number / config.strip.fps
        block = recording.read(round(time_s * rate) - heard)
        if not len(block):
            return
        heard += len(block)
        beats = tracker.process(downmix.process(block))
        beats = [beat._replace(time=beat.time + skipped_s) for beat in beats]
        [drawn] = renderer.render_ahead([Moment(tracker.state, time_s, time_s + skipped_s)], False)
        pixels, beams = lamps.follow(drawn)
        yield PreviewFrame([pixels[name] for name in names], drawn.state, beats, beams)
