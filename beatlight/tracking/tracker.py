"""The beat tracker joins the stages that lead from samples to beats."""

import math
from functools import partial

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike

from beatlight.tracking.bands import band_splitter, bands_of
from beatlight.tracking.chunks import CHUNK_S, Chunker
from beatlight.tracking.follower import Follower
from beatlight.tracking.form import Form
from beatlight.tracking.onsets import ONSETS
from beatlight.tracking.settings import TempoSettings
from beatlight.tracking.state import SILENCE_DB, Beat, BeatState

LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 4_000, 768_000
CLIPPING_LEVEL = 0.985


class BeatTracker:
    """Follows the beat of live audio.

    The same audio gives the same beats in blocks of any size, and a beat depends on no audio
    that comes after it.
    """

    def __init__(self, sample_rate: float, settings: TempoSettings | None = None) -> None:
        if not LOWEST_RATE_HZ <= sample_rate <= HIGHEST_RATE_HZ:
            allowed = f"{LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz"
            raise ValueError(f"the sample rate is {sample_rate} Hz; resample to {allowed}")
        self._settings = settings or TempoSettings()
        self._sample_rate = round(sample_rate)
        self._chunker = Chunker(self._sample_rate)
        self._splitter = band_splitter(self._sample_rate)
        self._onset = ONSETS[self._settings.onset](self._splitter)
        self._follower = Follower(self._settings, self._onset.traits)
        self._form = Form(self._splitter)
        self._state: BeatState | None = None

    def process(self, samples: ArrayLike) -> list[Beat]:
        """Takes mono samples, full scale being 1, and returns the beats now announced."""
        mono = np.asarray(samples)
        if mono.ndim != 1:
            raise ValueError(f"samples must be one channel, in one dimension, not {mono.shape}")
        if mono.dtype.kind == "i" and mono.itemsize <= 4:  # PCM, as sound libraries give it
            mono = mono / -float(np.iinfo(mono.dtype).min)
        beats = []
        for windows in self._chunker.process(mono):
            if windows is not None:
                block = self._splitter.process(windows)
                power = float(np.vdot(windows, windows)) / windows.size
                self._follower.hear(self._onset.process(block), power)
            beat = self._follower.advance()
            if beat:
                beats.append(beat)
            if windows is not None:
                self._form.hear(block, power, self._follower)
            self._state = None
        return beats

    def retune(self, settings: TempoSettings) -> None:
        """Takes new settings without losing the beat."""
        if settings == self._settings:
            return
        if settings.onset != self._settings.onset:
            self._onset = ONSETS[settings.onset](self._splitter)
        self._follower.retune(settings, self._onset.traits)
        self._settings, self._state = settings, None

    @property
    def state(self) -> BeatState:
        """The state at the end of the latest whole chunk."""
        if self._state is None:
            self._state = self._describe()
        return self._state

    def _describe(self) -> BeatState:
        follower, window = self._follower, self._chunker.latest_window()
        clipping = bool(max(window.max(), -window.min()) >= CLIPPING_LEVEL)
        window -= window.sum() / len(window)
        power = float(window.dot(window)) / len(window)
        lock, counter, flywheel = follower.lock, follower.counter, follower.flywheel
        state = BeatState(
            time=follower.chunks * CHUNK_S,
            locked=follower.is_showing,
            bpm=flywheel.bpm,
            confidence=lock.confidence,
            beats=counter.beats,
            meter=counter.bar.meter,
            level_db=max(10 * math.log10(power), SILENCE_DB) if power else SILENCE_DB,
            clipping=clipping,
            has_music=self._form.has_music,
            section=self._form.sections.section,
            energy=self._form.sections.energy,
            song=self._form.songs.number,
            counts=counter.counts,
            catch_up=counter.step - 1 / flywheel.period if follower.is_showing else 0.0,
            outside_bpm=follower.outside_bpm,
            bands=partial(bands_of, window, self._sample_rate),
            drops=self._form.sections.drops,
            bank=follower.describe_bank(),
        )
        phrase_start = self._form.phrases.start(state.downbeat, state.meter)
        return replace(state, phrase_start=phrase_start)
