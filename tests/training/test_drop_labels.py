import numpy as np

from training.drops.labels import DROP, EITHER, NO_DROP, labels


def with_gap(beats):
    return labels(np.concatenate([np.zeros(32 - beats), np.full(beats, -20), np.zeros(16)]))


def test_only_the_first_beat_after_a_break_is_a_drop():
    found = with_gap(16)
    assert np.flatnonzero(found == DROP).tolist() == [32]
    assert (found[12], found[20], found[33]) == (NO_DROP, NO_DROP, EITHER)


def test_the_end_of_a_fill_is_no_drop():
    assert with_gap(4)[32] == NO_DROP
