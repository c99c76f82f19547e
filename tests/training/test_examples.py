"""Training renders audio its own, quicker way. The network must hear the same as it does live."""

from importlib import resources

import numpy as np
import pytest

from beatlight.tracking.bands import BandSplitter
from beatlight.tracking.chunks import Chunker
from beatlight.tracking.onsets.features import FEATURE_COUNT, Features
from beatlight.tracking.onsets.network import WEIGHTS_FILE
from tests.support import music
from training import grooves
from training.batches import LANES, Batches, LaneFeatures
from training.clips import RATE, Clip
from training.examples import render
from training.excerpts import Excerpts

TRUTH = music.steady(120, 14)
CLIP = Clip(music.play(TRUTH).astype(np.float32), TRUTH)


def test_training_and_tracker_compute_the_same_features():
    splitter, features = BandSplitter(RATE), Features()
    blocks = [each for each in Chunker(RATE).process(CLIP.audio) if each is not None]
    live = np.vstack([features.process(splitter.process(windows).bands) for windows in blocks])
    example = render(CLIP, np.ones(2000))
    lanes = np.repeat(example.bands[:, None].astype(np.float32), LANES, axis=1)
    trained = LaneFeatures().process(lanes)[:, 0].reshape(-1, FEATURE_COUNT)
    # The start differs, because training removes DC from the whole clip at once.
    assert abs(trained[80:500] - live[80:500]).mean() < 0.005


@pytest.mark.parametrize(("speed", "pitch"), [(1, 1), (0.75, 1.25), (1.3, 0.8)])
def test_labels_stay_on_the_sound_at_any_speed(speed, pitch):
    audio = np.zeros_like(CLIP.audio)
    # Uneven, so that the clicks fall anywhere within a chunk.
    clicks_s = np.cumsum(np.random.default_rng(0).uniform(0.2, 0.3, 50))
    audio[np.round(clicks_s * RATE).astype(int)] = 100
    example = render(Clip(audio, clicks_s), speed * np.linspace(0.95, 1.05, 2000), pitch)
    treble = example.bands[:, 30:].astype(float).sum(axis=1)
    beats = example.beats[:-1]
    rows = beats.round().astype(int)[:, None] + np.arange(-3, 4)
    errors = np.average(rows, axis=1, weights=treble[rows]) - beats
    assert abs(errors).max() < 0.5
    assert abs(errors.mean()) < 0.08


def test_batches_follow_their_seed():
    def first_batch(seed):
        rng = np.random.default_rng(seed)
        pool = [render(grooves.groove(rng, 16), np.ones(700)) for _ in range(3)]
        return Batches(Excerpts({"recordings": pool}), seed).draw().inputs

    assert np.array_equal(first_batch(1), first_batch(1))
    assert not np.array_equal(first_batch(1), first_batch(2))


def test_the_shipped_weights_are_small():
    assert len((resources.files("beatlight.tracking.onsets") / WEIGHTS_FILE).read_bytes()) < 400_000
