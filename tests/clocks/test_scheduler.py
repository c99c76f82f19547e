import numpy as np
import pytest

from beatlight.clocks.base import DueBeat, DueSection, Forecast, Status
from beatlight.clocks.scheduler import Scheduler
from tests.support.light import on_beat, steady


def scheduled(states, kind, fps=60):
    scheduler = Scheduler()
    events = [each for state in states for each in scheduler.process(state, state.time, 1 / fps)]
    return [(moment, event) for moment, event in events if isinstance(event, kind)]


@pytest.mark.parametrize("fps", [10, 60, 240])
def test_each_beat_is_due_once_at_its_moment_whatever_the_frames(fps):
    states = steady(4, 127, fps)
    moments, beats = zip(*scheduled(states, DueBeat, fps), strict=True)
    assert moments == pytest.approx(np.arange(1, 9) * 60 / 127)
    assert [beat.position for beat in beats] == [2, 3, 4, 1, 2, 3, 4, 1]
    assert [status for _, status in scheduled(states, Status, fps)] == [(True, 127)] * 4


def test_a_beat_in_skipped_frames_keeps_its_own_moment():
    states = [each for each in steady(1.2) if not 0.4 < each.time < 0.54]
    assert [moment for moment, _ in scheduled(states, DueBeat)] == pytest.approx([0.5, 1])


def test_without_a_lock_there_is_no_beat_and_it_is_said_at_once():
    states = steady(0.3) + steady(2, locked=False)[18:]
    told = [(round(moment, 1), status.locked) for moment, status in scheduled(states, Status)]
    assert told == [(0, True), (0.3, False), (1.3, False)]
    assert not scheduled(states, DueBeat)


def test_the_section_is_told_when_it_changes_and_with_each_status():
    states = steady(0.4) + steady(1.5, section="drop")[24:]
    told = [(round(moment, 1), each.kind) for moment, each in scheduled(states, DueSection)]
    assert told == [(0, "groove"), (0.4, "drop"), (1, "drop")]
    assert len(scheduled(states, Status)) == 2


@pytest.mark.parametrize("fps", [10, 60])
def test_each_beat_is_forecast_once_between_it_and_the_one_before(fps):
    states = steady(4.1, 120, fps, phrase_start=-4)
    beats, forecasts = scheduled(states, DueBeat, fps), scheduled(states, Forecast, fps)
    for (due, beat), (moment, forecast) in zip(beats, forecasts, strict=True):
        assert forecast.beat == pytest.approx(beat)
        assert 0.15 < due - moment < 0.35
    assert [beat.bar_in_phrase for _, beat in beats] == [1, 1, 1, 2, 2, 2, 2, 3]


def test_a_beat_that_comes_round_again_under_a_new_number_is_told_once():
    renumbered = [on_beat(each.beats + 7.95, time=each.time) for each in steady(1.2)[31:]]
    moments = [moment for moment, _ in scheduled(steady(1.2)[:31] + renumbered, DueBeat)]
    assert moments == pytest.approx([0.5, 1.025])
