"""Cuts breaks into clips, and computes what the drop network would read in them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from beatlight.tracking.bands import band_splitter
from beatlight.tracking.chunks import BLOCK_CHUNKS, BLOCK_S, CHUNKS_PER_S
from beatlight.tracking.form.drops import DropFeatures
from beatlight.tracking.form.registers import UPDATE_BLOCKS, Registers
from training.augment import Places
from training.clips import RATE, Audio, Clip, filtered, log_uniform, pick, unit
from training.drops.labels import DROP, EITHER, GRACE_S, SPAN_BEATS, bass_db, labels

# Clipping hides a drop best, so this many more are heard beside the loudspeakers.
STAGE_SHARE = 0.2


class Heard(NamedTuple):
    """One hearing of a clip, with a row for each block at which the network would be asked."""

    features: NDArray[np.float16]
    labels: NDArray[np.int64]
    times_s: NDArray[np.float64]
    drops: int  # how many the clip has, asked about or not


def with_break(rng: Generator, clip: Clip) -> Clip:
    """Turns the bass down for a while. The shortest of these breaks are only fills."""
    ends = np.arange(14, len(clip.beats_s) - SPAN_BEATS)
    if clip.positions is not None and rng.random() < 0.85:
        ends = ends[clip.positions[ends] == 1]
    if not len(ends):
        return clip
    end = rng.choice(ends)
    start = max(end - rng.choice([2, 4, 4, 8, 8, 12, 16, 16, 32]), 0)
    thin = filtered(clip.audio, "high", log_uniform(rng, 100, 500), int(rng.integers(1, 5)))
    broken = (thin + clip.audio * log_uniform(rng, 0.01, 0.4)) * rng.uniform(0.4, 1)
    span = slice(*np.maximum((clip.beats_s[[start, end]] - 0.01) * RATE, 0).astype(int))
    audio = clip.audio.copy()
    audio[span] = broken[span]
    return replace(clip, audio=audio)


def _through_microphone(rng: Generator, audio: Audio, places: Places) -> Audio:
    """Plays the audio in a random place that keeps its bass, without which there is no drop."""

    def bass_share(sound: Audio) -> float:
        return float(filtered(sound, "low", 150, 4).std() / (sound.std() + 1e-9))

    least = 0.25 * bass_share(audio)
    heard = places.through_microphone(rng, audio)
    while bass_share(heard) < least:
        heard = places.through_microphone(rng, audio)
    if rng.random() < STAGE_SHARE:
        heavy = unit(heard + rng.uniform(1, 4) * filtered(heard, "low", 100, 1))
        return pick(rng, [np.tanh(2 * heavy), np.clip(log_uniform(rng, 1, 3) * heavy, -1, 1)])
    return heard


def _beats_since_downbeat(rng: Generator, clip: Clip, times_s: NDArray[np.float64]) -> list[float]:
    """Returns places in the bar as a tracker tells them: sometimes wrong, and sometimes unknown."""
    if clip.positions is None or rng.random() < 0.1:
        return [-1.0] * len(times_s)
    counts = np.interp(times_s, clip.beats_s, np.arange(len(clip.beats_s)))
    error = rng.integers(1, 4) * (rng.random() < 0.2)
    return list((clip.positions[counts.astype(int)] - 1 + counts % 1 + error) % 4)


def hear(rng: Generator, clip: Clip, places: Places) -> Heard:
    """Plays a clip in a random place, and returns the network's inputs and right answers."""
    by_beat, audio = labels(bass_db(clip)), _through_microphone(rng, clip.audio, places)
    splitter, first = band_splitter(RATE), rng.uniform(0, BLOCK_S * RATE)
    all_windows = np.lib.stride_tricks.sliding_window_view(audio, len(splitter.taper))
    chunks = np.arange(first, len(all_windows), RATE / CHUNKS_PER_S).astype(int)
    starts = chunks[: len(chunks) - len(chunks) % BLOCK_CHUNKS].reshape(-1, BLOCK_CHUNKS)
    times_s = (starts[:, -1] + len(splitter.taper)) / RATE
    bpm = 60 / float(np.median(np.diff(clip.beats_s)))
    registers, reader, rows, asked = Registers(), DropFeatures(), [], []
    for number, bar in enumerate(_beats_since_downbeat(rng, clip, times_s)):
        windows = all_windows[starts[number]].astype(float)
        windows -= windows.mean(axis=1, keepdims=True)
        registers.hear(splitter.process(windows).bands, windows.var(), np.ptp(windows) / 2)
        if registers.is_bass_rising(bpm):
            rows.append(reader.describe(registers.read(bpm), bpm, bar))
            asked.append(number)
        if registers.blocks % UPDATE_BLOCKS == 0:
            reader.update(registers.read(bpm))
    beats = np.searchsorted(clip.beats_s, times_s[asked] - GRACE_S)
    wanted = np.pad(by_beat, 1, constant_values=EITHER)[beats]
    return Heard(np.array(rows, np.float16), wanted, times_s[asked], int(sum(by_beat == DROP)))
