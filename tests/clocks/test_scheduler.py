import numpy as np
import pytest

from beatlight.clocks.base import DueBeat, Status
from beatlight.clocks.scheduler import Scheduler
from tests.support.light import steady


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
