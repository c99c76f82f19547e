import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight import BeatTracker
from beatlight.cli.support.options import with_bpm
from beatlight.config import parse_config
from beatlight.errors import UsageError
from beatlight.tracking import TempoSettings
from tests.support import music

AUDIO = music.groove(120, 4)


def test_resonators_too_far_apart_are_refused():
    with pytest.raises(
        UsageError, match=r"tempo\.resonators: too few for this range; use at least 15"
    ):
        parse_config("tempo: {min_bpm: 60, max_bpm: 200, resonators: 3}")


@given(
    st.floats(40, 239),
    st.floats(0.001, 200),
    st.sampled_from([6, 40, 400]),
    st.sampled_from([0.5, 20]),
)
def test_any_allowed_range_gives_a_working_bank(low, width, resonators, decay_s):
    settings = TempoSettings(resonators=resonators, decay_s=decay_s)
    tracker = BeatTracker(music.RATE, settings.limited_to(low, min(low + width, 240)))
    tracker.process(AUDIO)
    assert np.isfinite(tracker.state.bank.amplitudes).all()
    assert not tracker.state.locked or 0.85 * low < tracker.state.bpm < 1.15 * (low + width)


@pytest.mark.parametrize(
    ("tempo", "follows"),
    [
        ("{}", True),
        ("{min_bpm: 105, max_bpm: 150, resonators: 60}", True),
        ("{outside: idle}", False),
        ("{max_bpm: 140}", False),
        ("{max_bpm: 140, outside: follow}", True),
    ],
)
def test_only_a_range_that_was_chosen_is_a_limit_and_the_flag_always_is(tempo, follows):
    config = parse_config(f"tempo: {tempo}")
    assert config.tempo.follows_outside == follows
    assert not with_bpm(config, (105, 150)).tempo.follows_outside
