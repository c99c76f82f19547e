import numpy as np
import pytest

from beatlight.outputs.base import LONGEST_LATENCY_MS
from beatlight.show.pacing import ATTENTIVE_BATCH_S, MOST_LEAD_S, STEADY_BATCH_S, Pacer, Rates
from beatlight.show.workers import QUEUE_ITEMS


def turns(fps, works_s):
    """When each turn woke, when it had drawn, and its frames' moments."""
    now, pacer = 0.0, Pacer(0.0)
    for work_s in works_s:
        yield now, now + work_s, pacer.moments(now, fps, ATTENTIVE_BATCH_S)
        now += work_s + pacer.rest_s(now + work_s)


@pytest.mark.parametrize("fps", [10, 44, 60, 240])
@pytest.mark.parametrize("work_s", [0.001, 0.03])
def test_frames_are_even_and_drawn_in_time_even_on_a_slow_board(fps, work_s):
    _, drawn, moments = zip(*turns(fps, [work_s] * 50), strict=True)
    assert np.diff(np.concatenate(moments)) == pytest.approx(1 / fps)
    assert all(at < batch[0] for at, batch in zip(drawn[2:], moments[2:], strict=True))


@pytest.mark.parametrize("fps", [20, 44, 60, 240])
def test_a_change_made_just_after_a_turn_shows_within_a_tenth_of_a_second(fps):
    woke, _, moments = zip(*turns(fps, [0.002] * 20), strict=True)
    assert max(batch[0] - at for at, batch in zip(woke, moments[1:], strict=False)) < 0.09


def test_after_a_stall_the_missed_frames_are_skipped():
    *_, (woke, _, moments) = turns(60, [0.001, 5, 0.001])
    assert moments[0] == woke > 5


def test_a_worker_has_room_for_all_that_is_drawn_ahead_at_the_highest_rate():
    assert (
        len(Pacer(0).moments(0, 240, STEADY_BATCH_S))
        + 240 * (MOST_LEAD_S + LONGEST_LATENCY_MS / 1000)
        < QUEUE_ITEMS
    )


def test_each_rate_gets_even_frames_and_those_that_fall_together_are_drawn_once():
    rates, wanted = Rates(), (60, 44, 30, 7)
    merged = [it for *_, moments in turns(60, [0.001] * 50) for it in rates.merged(moments, wanted)]
    assert min(np.diff([moment for moment, _ in merged])) > 0
    for rate in wanted:
        assert np.diff([at for at, due in merged if rate in due]) == pytest.approx(1 / rate)
    assert all(60 in due for _, due in merged if 30 in due)
