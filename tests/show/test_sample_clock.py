import numpy as np
import pytest

from beatlight.show.sample_clock import SampleClock


@pytest.mark.parametrize("ppm", [-200, 0, 200])
def test_it_follows_the_earliest_arrivals_through_jitter_and_drift(ppm):
    rng, clock = np.random.default_rng(0), SampleClock()
    for audio_s in np.arange(0, 600, 0.025):
        in_the_air = 1000 + audio_s * (1 + ppm / 1e6)
        assert clock.observe(audio_s, in_the_air + rng.exponential(0.008)) == 0
    assert clock.audio_s(in_the_air) == pytest.approx(audio_s, abs=0.0015)


def test_lost_samples_are_measured_but_a_backlog_is_not_a_loss():
    clock = SampleClock()
    audio = np.arange(0, 10, 0.025)
    backlog = np.where((audio > 2) & (audio < 7), 7, audio)
    assert not any(map(clock.observe, audio, backlog))
    lost_s = 0
    for audio_s in audio + 10:
        lost_s += clock.observe(audio_s + lost_s, audio_s + 0.3)
    assert lost_s == pytest.approx(0.3)
