"""Plays a recording through the tracker and the renderer, with no clock."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from beatlight.audio.channels import Downmix
from beatlight.audio.file import Recording
from beatlight.config import Config
from beatlight.config.room import Light, lights_or_strip, with_each_chain_once
from beatlight.lights import Pixels
from beatlight.lights.view import Hanging
from beatlight.show.renderer import Moment, Renderer
from beatlight.tracking import Beat, BeatState, BeatTracker

# Long enough for the tracker, and for the show, to be as they would be live.
LEAD_IN_S = 300


class PreviewFrame(NamedTuple):
    """One frame. The state's `time` is in seconds of the recording."""

    pixels: list[Pixels]  # for each of `hangings`
    state: BeatState
    beats: list[Beat]  # announced since the frame before


def _lights(config: Config) -> list[Light]:
    return with_each_chain_once(lights_or_strip(config))


def hangings(config: Config) -> list[Hanging]:
    """Returns the lights that a preview shows. No controller is asked for its shape."""
    return [light.hanging for light in _lights(config)]


def play(recording: Recording, config: Config, from_s: float = 0) -> Iterator[PreviewFrame]:
    """Each frame knows only the audio before it, as it would live.

    The frames begin at most `LEAD_IN_S` before `from_s`. Sound before that is skipped.
    """
    rate = recording.sample_rate
    downmix = Downmix(config.audio.channel, recording.channels, rate)
    tracker, renderer = BeatTracker(rate, config.tempo), Renderer(config)
    names = [light.name for light in _lights(config)]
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
        yield PreviewFrame([drawn.pixels[name] for name in names], drawn.state, beats)
