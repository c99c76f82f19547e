"""When a slow lamp is sent its messages, and in which colours."""

from itertools import pairwise

import numpy as np
import pytest

from beatlight.outputs.base import Frame
from beatlight.outputs.lamps.colours import SteadyHues
from beatlight.outputs.lamps.pacing import BeatPacer, lead_s
from beatlight.show.renderer import Renderer
from beatlight.tracking import BeatState
from tests.support.light import on_beat, settings, steady

DARK = np.zeros((1, 3), np.uint8)
BULB = {"type": "wiz", "host": "127.0.0.1"}


@pytest.mark.parametrize("per_s", [10, 20, 50])
@pytest.mark.parametrize(("bpm", "fps"), [(71, 30), (120, 60), (128, 60), (174, 45)])
def test_each_beat_gets_its_peak_at_its_very_moment(bpm, fps, per_s):
    renderer = Renderer(settings("pulse", lights=[BULB | {"fps": fps}]))
    frames = [
        Frame(renderer.render(state, state.time, state.time)[0], state, state.time)
        for state in steady(4.1, bpm, fps)
    ]
    sent = list(BeatPacer().paced(frames, per_s))
    jumps = [frame for frame in sent if frame.fade_s == 0]
    assert [frame.due * bpm / 60 for frame in jumps] == pytest.approx(range(int(4 * bpm / 60) + 1))
    assert {frame.pixels.max() for frame in jumps} == {255}
    for earlier, later in pairwise(sent):
        assert later.fade_s == 0 or later.pixels.max() <= earlier.pixels.max()
        assert later.due + later.fade_s <= (later.due * bpm // 60 + 1) * 60 / bpm + 1e-6
    assert max(frame.state.time - frame.due for frame in sent) <= lead_s(fps)
    assert len(sent) > 0.55 * min(per_s, fps) * 4


@pytest.mark.parametrize("seed", range(5))
def test_no_tempo_or_jump_of_the_beat_gets_past_the_rate(seed):
    chance, frames, beats = np.random.default_rng(seed), [], 0
    for number in range(3000):
        if number % 40 == 0:
            bpm, is_locked = chance.uniform(40, 240), chance.random() < 0.8
            beats += chance.uniform(-1, 1)
        beats += bpm / 3600 * chance.uniform(0.7, 1.3)
        frames.append(Frame(DARK, on_beat(beats, bpm, locked=is_locked), number / 60))
    gaps = np.diff([frame.due for frame in BeatPacer().paced(frames, 10)])
    assert gaps.min() >= 0.1 - 1e-9
    assert gaps.max() < 0.6


def test_without_a_beat_the_lamp_fades_from_each_message_to_the_next():
    frames = [Frame(DARK, BeatState(), 7 + number / 60) for number in range(180)]
    sent = list(BeatPacer().paced(frames, 10))
    assert np.diff([frame.due for frame in sent]) == pytest.approx(sent[0].fade_s)


def test_an_orange_stays_orange_as_it_fades_and_a_new_colour_is_taken():
    hues, orange = SteadyHues(), np.array([[255, 30, 0]])
    for share in 1, 0.3, 0.05, 0.015:
        [[red, green, _]] = hues.amounts(np.rint(orange * share).astype(np.uint8))
        assert green / red == pytest.approx(30 / 255)
    assert (255 * hues.amounts(np.array([[0, 0, 4]], np.uint8))).tolist() == [[0, 0, 4]]
