"""Released settings files give the frames that they gave. Add to these; never change them.

`second-release/beats.jsonl` is what that release's tracker made of 32 s of the demo and 8 s of
silence, five times a second. `frames.npz` has every 37th frame that it drew on those beats.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from beatlight import BeatState
from beatlight.config import load_config
from beatlight.config.room import lights_of
from beatlight.show.renderer import Moment, Renderer
from beatlight.tracking.half_rate import Half
from beatlight.tracking.state import Count

RELEASED = Path(__file__).parent
with np.load(RELEASED / "second-release/frames.npz") as stored:
    FRAMES = dict(stored)


@pytest.fixture(scope="module")
def moments():
    moments = []
    for line in (RELEASED / "second-release/beats.jsonl").read_text().splitlines():
        fields = json.loads(line)
        counts = tuple(Count(position, Half(half)) for position, half in fields.pop("counts"))
        state = BeatState(**fields, counts=counts)
        moments += [Moment(state, *[state.time + frame / 60] * 2) for frame in range(12)]
    return moments


@pytest.mark.parametrize("name", FRAMES)
def test_every_output_is_given_the_frames_that_it_was(name, moments):
    config = load_config(RELEASED / name)
    drawn = Renderer(config).render_ahead(moments, blackout=False)[::37]
    lights = lights_of(config)
    assert lights
    for light in lights:
        now = np.array([each.pixels[light.name][light.range] for each in drawn], int)
        errors = abs(now - FRAMES[name][:, light.range])
        # Another processor may round a rare byte the other way.
        assert errors.max() <= 1, light.name
        assert errors.mean() < 0.001, light.name
