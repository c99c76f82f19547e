import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight import BeatState
from beatlight.show.renderer import Predictor
from beatlight.tracking.half_rate import Half

ON_ONE = BeatState(time=10, locked=True, bpm=120, beats=20)


@pytest.mark.parametrize(
    ("time", "position", "half_phase"),
    [(10.25, 1, 0.25), (10.5, 2, 0.5), (11.25, 3, 0.25), (12, 1, 0), (9.75, 4, 0.75), (9, 3, 0)],
)
def test_a_state_is_predicted_both_ways(time, position, half_phase):
    state = ON_ONE.at(time)
    assert (state.position, state.half_phase) == (position, half_phase)


@given(st.lists(st.integers(1, 4), max_size=30), st.sampled_from([3, 4]))
def test_a_cycle_always_runs_to_its_end_and_starts_on_one_or_three(positions, meter):
    half = Half.REST
    for position in positions:
        before, half = half, half.then(position, meter)
        assert (half is Half.SECOND) == (before is Half.FIRST)
        assert half is not Half.FIRST or position in ((1, 3) if meter == 4 else (1,))


def test_the_predictor_waits_out_a_step_back_and_runs_on_after_the_lock_is_lost():
    predictor = Predictor()
    assert predictor.advance(ON_ONE, 10.1, 0).beats == pytest.approx(20.2)
    assert predictor.advance(ON_ONE, 10.05, 0.1).beats == pytest.approx(20.2)
    fading = predictor.advance(BeatState(time=10.3), 10.3, 0.2)
    assert (fading.locked, fading.beats) == (False, pytest.approx(20.4))
