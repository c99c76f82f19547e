from importlib import resources

import numpy as np

from training.export import export, restore


def test_restored_weights_are_exported_as_they_were(tmp_path):
    shipped = resources.files("beatlight.tracking.onsets") / "accent.npz"
    export(restore(shipped), tmp_path / "again.npz")
    with np.load(shipped) as first, np.load(tmp_path / "again.npz") as second:
        assert list(first) == list(second)
        assert all(np.array_equal(first[name], second[name]) for name in first)
