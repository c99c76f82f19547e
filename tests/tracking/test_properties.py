"""What holds for any audio."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatlight import BeatTracker
from beatlight.tracking import TempoSettings
from beatlight.tracking.chunks import BLOCK_CHUNKS, CHUNK_S, CHUNKS_PER_S
from beatlight.tracking.follower import Follower
from beatlight.tracking.half_rate import Half
from beatlight.tracking.onsets import ONSETS, Cue, Traits
from tests.support import music
from tests.support.music import RATE

AUDIO = np.concatenate([music.groove(118, 6), music.groove(141, 7)])
BEATS = BeatTracker(RATE).process(AUDIO)


@given(st.lists(st.integers(0, len(AUDIO)), max_size=30), st.integers(1, 2000))
def test_any_block_sizes_give_the_same_beats(cuts, small):
    tracker = BeatTracker(RATE)
    blocks = np.split(AUDIO, sorted([*cuts, *range(0, 300 * small, small)]))
    assert [beat for block in blocks for beat in tracker.process(block)] == BEATS
    assert len(BEATS) > 20


@given(st.integers(0, len(AUDIO)), st.booleans())
def test_no_beat_depends_on_later_audio(cut, goes_on_differently):
    rest = np.random.default_rng(cut).standard_normal(RATE * goes_on_differently)
    beats = BeatTracker(RATE).process(np.concatenate([AUDIO[:cut], rest]))
    assert [beat for beat in beats if beat.time <= cut / RATE] == [
        beat for beat in BEATS if beat.time <= cut / RATE
    ]


@settings(max_examples=15)
@pytest.mark.parametrize("onset", ONSETS)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([math.nan, math.inf, -math.inf, 1e300, 3e38, 1e9, 1e-320, 0]),
            st.integers(0, 3000),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_nothing_poisons_it(onset, runs):
    tracker = BeatTracker(RATE, TempoSettings(onset=onset))
    tracker.process(AUDIO[:RATE])
    for value, length in runs:
        tracker.process(np.full(length, value))
        tracker.process([])
        state = tracker.state
        assert np.isfinite([state.bpm, state.beats, state.confidence, state.level_db]).all()
    tracker.process(music.groove(126, 12, bass=0, hats=0))
    assert tracker.state.locked
    assert tracker.state.bpm == pytest.approx(126, abs=1)


def test_wrong_shapes_and_rates_are_refused():
    with pytest.raises(ValueError, match="one channel"):
        BeatTracker(RATE).process(np.zeros((100, 2)))
    for rate in 0, -1, math.nan, 1e9:
        with pytest.raises(ValueError, match="sample rate"):
            BeatTracker(rate)


@pytest.mark.parametrize("seed", range(4))
def test_shown_phases_are_smooth_and_agree_with_the_beats(seed):
    """Across cuts that change tempo, phase, bar and meter."""
    rng, rate = np.random.default_rng(seed), 16000
    songs = [
        music.groove(rng.uniform(105, 150), 12, rate, meter=meter, first=rng.integers(1, 4))
        for meter in (4, 4, 3, 4)
    ]
    tracker, steps = BeatTracker(rate, TempoSettings(meter="auto")), []
    audio = np.concatenate(songs)
    for chunk in audio[: len(audio) // 400 * 400].reshape(-1, 400):
        steps.append((tracker.process(chunk), tracker.state))
    checked = 0
    for (beats, before), (_, after) in pairwise(steps):
        if not (before.locked and after.locked):
            continue
        pace = before.bpm / 60 * CHUNK_S
        assert 0.59 * pace < after.beats - before.beats < 1.41 * pace
        assert (after.half_phase - before.half_phase) % 1 < 0.71 * pace
        predicted = before.at(after.time)
        assert predicted.beats == pytest.approx(after.beats, abs=1e-9)
        assert predicted.counts[:2] == after.counts[:2]
        assert len(beats) == math.floor(after.beats) - math.floor(before.beats)
        for beat in beats:
            assert before.at(beat.time).beats == pytest.approx(math.floor(after.beats), abs=1e-6)
            assert beat.position == after.position
            if after.counts[1].half is Half.FIRST:
                assert beat.position in (1, 3)
            checked += 1
    assert checked > 80


def test_after_a_day_precision_and_memory_are_as_in_the_first_minute():
    bpm, minute = 127, 60 * CHUNKS_PER_S
    distances = ((np.arange(1, minute + 1) * bpm / minute + 0.5) % 1 - 0.5) * minute / bpm
    blocks = np.exp(-0.5 * (distances / 0.85) ** 2).reshape(-1, BLOCK_CHUNKS)
    cues = [Cue(accents) for accents in blocks.tolist()]
    follower = Follower(TempoSettings(), Traits(0, 0))

    def play_a_minute():
        for cue in cues:
            yield from (follower.advance() for _ in range(BLOCK_CHUNKS - 1))
            follower.hear(cue, 1.0)
            yield follower.advance()

    def worst_error_s():
        beats = list(filter(None, play_a_minute()))[20:]
        assert len(beats) > 100
        return max(abs((beat.time * bpm / 60 + 0.5) % 1 - 0.5) * 60 / bpm for beat in beats)

    first_error_s, first_size = worst_error_s(), len(pickle.dumps(follower))
    for _ in range(24 * 60 - 2):
        list(play_a_minute())
    assert worst_error_s() <= first_error_s < 0.001
    assert len(pickle.dumps(follower)) <= first_size + 32  # counters have more digits
