"""Synthesised music with known beats. It shares no code with what the network is trained on."""

import numpy as np

from beatlight import BeatTracker, TempoSettings

RATE = 22050
CHORDS_HZ = [
    (55.0, 220.0, 261.6, 329.6),
    (43.7, 174.6, 261.6, 349.2),
    (65.4, 196.0, 261.6, 329.6),
    (49.0, 196.0, 246.9, 293.7),
]


def steady(bpm, seconds, start_s=0.2):
    return np.arange(start_s, seconds, 60 / bpm)


def ramp(points, start_s=0.2):
    """Beats of a tempo that moves in straight lines between (second, bpm) points."""
    seconds, tempi = zip(*points, strict=True)
    beats = [start_s]
    while beats[-1] < seconds[-1]:
        beats.append(beats[-1] + 60 / np.interp(beats[-1], seconds, tempi))
    return np.array(beats[:-1])


def play(beats, rate=RATE, *, meter=4, first=1, bass=0.2, hats=0.04, pads=0.05, rests=()):
    """Kick and clap on the beats, bass and hi-hat between them, a chord a bar.

    `first` is the first beat's place in the bar; on beats numbered in `rests` only pads play.
    """
    time = np.arange(int(0.2 * rate)) / rate
    # The same band-limited noise at every rate.
    spectrum = np.random.default_rng(1).standard_normal((1500, 2)) @ [1, 1j]
    noise = np.fft.irfft(spectrum, len(time))
    hiss = np.fft.irfft(spectrum * np.linspace(0, 1, 1500) ** 3, len(time))
    noise, hiss, fade = noise / noise.std(), hiss / hiss.std(), np.linspace(1, 0, len(time)) ** 0.5
    kick = (
        0.5
        * fade
        * np.sin(2 * np.pi * (52 * time - 2.2 * np.expm1(-55 * time)))
        * np.exp(-15 * time)
    )
    kick += 0.05 * noise * np.exp(-250 * time)
    clap = 0.12 * noise * np.exp(-32 * time)
    periods = np.diff(beats, append=2 * beats[-1] - beats[-2])
    audio = np.zeros(int((beats[-1] + periods[-1] + 1) * rate))

    def add(at_s, sound):
        audio[round(at_s * rate) :][: len(sound)] += sound

    for number, (beat, period) in enumerate(zip(beats, periods, strict=True)):
        bar, place = divmod(number + first - 1, meter)
        root, *chord = CHORDS_HZ[bar % 4]
        span = np.arange(round(beat * rate), round((beat + period) * rate)) / rate
        through = (place + (span - beat) / period) / meter
        swell = np.clip(30 * np.minimum(through, 1 - through), 0, 1)
        add(
            beat,
            pads
            * swell
            * sum(np.sin(2 * np.pi * hz * k * span) / k**1.5 for hz in chord for k in (1, 2, 3)),
        )
        if number not in rests:
            add(beat, kick + clap * (place % 2) if meter == 4 else 1.5 * clap if place else kick)
            note = sum(np.sin(2 * np.pi * root * k * time) / k for k in range(1, 6))
            note *= np.minimum(300 * time, 1) * fade * np.exp(-6 * time)
            add(beat + period / 2, bass * note + hats * hiss * np.exp(-50 * time))
    return 0.7 * audio[: int((beats[-1] + periods[-1]) * rate)]


def groove(bpm, seconds, rate=RATE, **options):
    return play(steady(bpm, seconds), rate, **options)


def hiss(seconds, level_db=-60, seed=0):
    noise = np.random.default_rng(seed).standard_normal(round(seconds * RATE))
    return 10 ** (level_db / 20) * noise


def struck(times_s, sound, seconds):
    audio = np.zeros(round(seconds * RATE) + len(sound))
    for time_s in times_s[times_s < seconds]:
        audio[round(time_s * RATE) :][: len(sound)] += sound
    return audio[: round(seconds * RATE)]


def track(audio, rate=RATE, **settings):
    tracker = BeatTracker(rate, TempoSettings(**settings))
    return tracker.process(audio), tracker.state


def errors_s(beats, truth, after_s):
    """How late each announced beat is, having checked that none is missing or extra."""
    truth = truth[truth > after_s]
    times = np.array([beat.time for beat in beats if truth[0] - 0.1 < beat.time < truth[-1] + 0.1])
    assert len(times) == len(truth)
    return times - truth
