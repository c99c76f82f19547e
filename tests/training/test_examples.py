"""Training renders audio its own, quicker way. The network must hear the same as it does live."""

from importlib import resources

import numpy as np
import pytest

from beatlight.tracking.chunks import Chunker
from beatlight.tracking.onsets.features import FEATURE_COUNT, Features
from beatlight.tracking.onsets.network import WEIGHTS_FILE
from beatlight.tracking.spectrum import Spectrum
from tests.support import music
from training import grooves
from training.batches import LANES, Batches
from training.clips import RATE, Clip
from training.examples import render

TRUTH = music.steady(120, 14)
CLIP = Clip(music.play(TRUTH).astype(np.float32), TRUTH)


def test_training_and_tracker_compute_the_same_features():
    spectrum, inputs, live = Spectrum(RATE), np.zeros(FEATURE_COUNT, np.float32), []
    features = Features(inputs)
    for window in Chunker(RATE).process(CLIP.audio):
        spectrum.process(window)
        features.process(spectrum.bands, spectrum.mean_band)
        live.append(inputs.copy())
    example = render(CLIP, np.ones(2000))
    lanes = np.repeat(example.bands[:, None].astype(np.float32), LANES, axis=1)
    trained = Batches([(1, [example])], 0)._features(lanes)[:, 0]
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
        return Batches([(1, pool)], seed).draw().inputs

    assert np.array_equal(first_batch(1), first_batch(1))
    assert not np.array_equal(first_batch(1), first_batch(2))


def test_the_shipped_weights_are_small():
    assert len((resources.files("beatlight.tracking.onsets") / WEIGHTS_FILE).read_bytes()) < 100_000
