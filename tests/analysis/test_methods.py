from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatlight import BeatTracker
from beatlight.analysis.estimate import Reading
from beatlight.analysis.job import method_settings
from beatlight.analysis.methods import METHOD_NAMES, METHODS
from beatlight.analysis.methods.energy_flux import smoothed
from beatlight.analysis.methods.shared.vote import vote
from beatlight.analysis.plots.panels import MOST_COLUMNS, Columns
from beatlight.config import Config, parse_config
from beatlight.errors import UsageError
from tests.support import music
from tests.support.music import RATE

every_method = pytest.mark.parametrize("name", METHOD_NAMES)
windowed_methods = pytest.mark.parametrize("name", METHOD_NAMES[1:])
groove = cache(music.groove)


def estimate(name, audio, rate=RATE, bpm=None, block=50_000, config=None):
    method = METHODS[name](rate, method_settings(name, config or Config(), bpm))
    for start in range(0, len(audio), block):
        method.process(audio[start : start + block])
    return method.finish()


@every_method
@pytest.mark.parametrize(("bpm", "rate"), [(105, 8000), (127.3, 48000), (150, RATE)])
def test_the_tempo_is_found_to_the_ends_of_the_range_at_any_rate(name, bpm, rate):
    found = estimate(name, groove(bpm, 15, rate), rate, (105, 150))
    assert found.bpm == pytest.approx(bpm, abs=0.3)
    assert 0.3 < found.confidence <= 1
    tempi, strengths = zip(*found.candidates, strict=True)
    assert tempi[0] == found.bpm
    assert all(abs(other / bpm - 1) > 0.03 for other in tempi[1:])
    assert list(strengths) == sorted(strengths, reverse=True)


@windowed_methods
def test_two_bars_are_enough_and_level_and_offset_do_not_matter(name):
    audio = 0.3 + 1e-3 * groove(126, 15)[: 4 * RATE]
    assert estimate(name, audio).bpm == pytest.approx(126, rel=0.01)


@windowed_methods
def test_the_range_decides_the_octave(name):
    audio = groove(126, 15)
    assert estimate(name, audio).bpm == pytest.approx(126, rel=0.01)
    assert estimate(name, audio, bpm=(55, 70)).bpm == pytest.approx(63, rel=0.01)


@windowed_methods
@pytest.mark.parametrize("bpm", [72, 80, 178])
def test_a_metronome_is_neither_doubled_nor_halved_nor_a_waltz(name, bpm):
    audio = np.zeros(15 * RATE)
    audio[(music.steady(bpm, 15) * RATE).astype(int)] = 1
    found = estimate(name, audio)
    assert found.bpm == pytest.approx(bpm, abs=0.3)
    assert found.meter != 3


def beatless(kind):
    time = np.arange(12 * RATE) / RATE
    return {
        "nothing": lambda: time[:0],
        "a second of music": lambda: groove(126, 15)[:RATE],
        "silence": lambda: 0 * time,
        "offset": lambda: 0 * time + 0.3,
        "noise": lambda: np.random.default_rng(0).normal(0, 0.1, len(time)),
        "hum": lambda: 0.5 * np.sin(2 * np.pi * 60 * time),
        "tone": lambda: 0.5 * np.sin(2 * np.pi * 100 * time) * (time > 1),
        "two clicks": lambda: 1.0 * np.isin(time, [3, 3.5]),
        "nan": lambda: time * np.nan,
    }[kind]()


@every_method
@pytest.mark.parametrize(
    "kind",
    [
        "nothing",
        "a second of music",
        "silence",
        "offset",
        "noise",
        "hum",
        "tone",
        "two clicks",
        "nan",
    ],
)
def test_no_tempo_is_made_up(name, kind):
    found = estimate(name, beatless(kind))
    assert (found.bpm, found.confidence, found.candidates) == (None, 0, ())


@every_method
def test_samples_that_are_no_numbers_are_passed_over(name):
    audio = groove(126, 15).copy()
    audio[[5000, 90_000, 200_000]] = np.nan, np.inf, 1e30
    assert estimate(name, audio).bpm == pytest.approx(126, abs=0.3)


@every_method
def test_float_audio_far_above_full_scale_is_clipped_and_not_silenced(name):
    wild = groove(126, 15) * 300
    found, clipped = (estimate(name, audio) for audio in (wild, wild.clip(-4, 4)))
    assert found.bpm == pytest.approx(126, abs=0.5)
    assert (found.bpm, found.confidence) == pytest.approx((clipped.bpm, clipped.confidence))


@every_method
@settings(max_examples=3)
@given(block=st.integers(300, 40_000))
def test_the_block_size_does_not_matter(name, block):
    audio = groove(132, 26, 8000)
    whole, cut = (estimate(name, audio, 8000, block=size) for size in (len(audio), block))
    assert (cut.bpm, cut.confidence) == pytest.approx((whole.bpm, whole.confidence))
    assert cut.beats == whole.beats


@every_method
def test_a_mix_reads_as_its_main_tempo_and_not_as_an_average(name):
    audio = np.concatenate([groove(112, 25, 8000), groove(140, 45, 8000)])
    found = estimate(name, audio, 8000, (105, 150))
    assert found.bpm == pytest.approx(140, abs=0.3)
    assert found.candidates[1].bpm == pytest.approx(112, abs=1.5)


@settings(max_examples=8)
@given(frames=st.integers(0, 8 * RATE))
def test_the_resonators_beats_are_the_live_trackers_up_to_any_cut(frames):
    audio = groove(126, 15)[: 9 * RATE]
    live = [(beat.time, beat.position) for beat in BeatTracker(RATE).process(audio)]
    assert len(live) > 8
    before_cut = [beat for beat in live if beat[0] <= frames / RATE]
    assert list(estimate("resonator", audio[:frames]).beats) == before_cut


def test_a_beat_that_was_announced_but_falls_after_the_end_is_not_listed():
    audio = groove(126, 15)
    beat = BeatTracker(RATE).process(audio)[-3]
    cut = audio[: int(beat.time * RATE) - 1]
    assert BeatTracker(RATE).process(cut)[-1] == beat
    assert estimate("resonator", cut).beats[-1][0] < beat.time - 0.4


def test_the_tempogram_follows_a_changing_tempo():
    audio = music.play(music.ramp([(0, 120), (40, 132)]), 8000)
    times, tempi = np.array(estimate("tempogram", audio, 8000).tempo_over_time).T
    assert len(times) > 25
    assert tempi == pytest.approx(120 + 12 * times / 40, abs=1)


@pytest.mark.parametrize("meter", [3, 4])
def test_the_tempogram_tells_the_meter(meter):
    assert estimate("tempogram", groove(132, 20, meter=meter)).meter == meter


def test_the_methods_numbers_are_settings():
    audio = groove(126, 15)
    for name, keys in {
        "energy-flux": "deviations: 10",
        "peak-intervals": "min_confidence: 1",
        "autocorrelation": "threshold: 10, peak_distance_s: 1, min_bpm: 190",
    }.items():
        config = parse_config(f"analysis: {{{name}: {{{keys}}}}}")
        assert estimate(name, audio, config=config).bpm is None
    config = parse_config("analysis: {tempogram: {max_bpm: 70}}")
    assert estimate("tempogram", audio, config=config).bpm == pytest.approx(63, rel=0.01)
    with pytest.raises(UsageError, match=r"line 3: analysis\.tempogram\.min_bpm: must be below"):
        parse_config("analysis:\n  tempogram:\n    min_bpm: 220")


def test_smoothing_drops_the_extremes_and_favours_the_recent():
    assert smoothed([120, 90, 121, 170]) == pytest.approx((1 * 120 + 3 * 121) / 4)
    assert smoothed([80, 80, 80, 160, 160, 160, 160]) == 160


@given(st.lists(st.tuples(st.floats(40, 240), st.floats(0.01, 1)), min_size=1, max_size=30))
def test_a_vote_ends_near_a_reading_with_a_confidence_in_bounds(ballots):
    found = vote([Reading(0, *ballot) for ballot in ballots], len(ballots))
    assert min(abs(bpm / found.bpm - 1) for bpm, _ in ballots) < 0.045
    assert 0 < found.confidence <= 1


def test_a_long_heatmap_keeps_its_span_in_bounded_columns():
    columns = Columns()
    for second in range(10_000):
        columns.add(second, np.array([2.0 * second]))
    heatmap = columns.heatmap("", np.zeros(1))
    assert MOST_COLUMNS / 2 <= len(heatmap.x) <= MOST_COLUMNS
    assert heatmap.x[[0, -1]] == pytest.approx([0, 10_000], abs=10)
    assert heatmap.columns[:, 0] == pytest.approx(2 * heatmap.x)
