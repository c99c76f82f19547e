import numpy as np
import pytest

from beatlight.audio.channels import Downmix
from beatlight.errors import UsageError

RATE = 8000
SOUND = np.random.default_rng(0).standard_normal(2 * RATE).astype(np.float32) / 10


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0.001, 1), (0, 0, 1, 0)])
def test_auto_keeps_the_sound_whole(gains):
    mono = Downmix("auto", len(gains), RATE).process(np.outer(SOUND, gains))
    assert abs(mono[RATE:]) == pytest.approx(abs(SOUND[RATE:]), abs=1e-6)


def test_a_dc_offset_does_not_make_a_dead_channel_count():
    frames = np.column_stack([np.full_like(SOUND, 0.5), SOUND])
    assert Downmix("auto", 2, RATE).process(frames)[RATE:] == pytest.approx(SOUND[RATE:])


def test_the_mix_is_the_same_in_any_blocks_and_outlives_nan():
    frames = np.outer(SOUND, [0.5, -1]).astype(np.float32)
    frames[100] = np.nan, np.inf
    whole, downmix = Downmix("auto", 2, RATE).process(frames), Downmix("auto", 2, RATE)
    parts = [downmix.process(part) for part in np.split(frames, [0, 1, 700, 2000, 9999])]
    assert np.concatenate(parts) == pytest.approx(whole, nan_ok=True)
    assert np.isfinite(whole[101:]).all()


def test_a_named_channel():
    assert np.array_equal(Downmix("right", 2, RATE).process(np.outer(SOUND, [0, 1])), SOUND)
    with pytest.raises(UsageError, match="has 2 channel"):
        Downmix(3, 2, RATE)
