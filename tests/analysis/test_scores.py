import mir_eval
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.analysis.comparison.scores import Score, beat_score, f_measure, summarise

# Dense, so that beats compete for partners.
times = st.lists(st.integers(0, 200), min_size=1).map(lambda ticks: np.sort(ticks) / 100)


@given(times, times)
def test_the_f_measure_is_mir_evals(known, found):
    assert f_measure(known, found) == pytest.approx(mir_eval.beat.f_measure(known, found))


def test_only_beats_that_were_heard_and_labelled_count():
    known = np.arange(0, 30, 0.5)
    assert beat_score(known, np.arange(15, 20.1, 0.5) + 0.01, 10, 20) == 1
    assert beat_score(known, np.arange(5, 60, 0.5), 0, 60) == 1
    assert beat_score(known, np.arange(5, 30), 0, 60) == pytest.approx(2 / 3)
    assert beat_score(known, [], 0, 60) == 0
    assert beat_score(known, [], 0, 4) is None


def test_a_summary_counts_no_beat_as_a_miss_and_forgives_octaves_apart():
    scores = [Score(100, 104, 1), Score(100, 95, 0.5), Score(120, 60), Score(100, None, 0)]
    assert summarise(scores) == pytest.approx((4, 1, 0.25, 0.5, 23, 5, 5, 0.5))
    assert summarise(scores[3:]) == (1, 1, 0, 0, None, None, None, 0)
