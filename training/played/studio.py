"""Performs a score with FluidSynth, and mixes it as a record is mixed."""

from functools import cache
from pathlib import Path

import numpy as np
from fluidsynth import Synth
from numpy.random import Generator
from pretty_midi import Instrument
from scipy import signal

from training.clips import RATE, Audio, Clip, filtered, log_uniform, pick, unit
from training.played.scores import Score

FONT_FOLDER = Path("/usr/share/sounds/sf2")
GENERAL_FONTS = [
    FONT_FOLDER / name for name in ("FluidR3_GM.sf2", "MuseScore_General_Full.sf2", "TimGM6mb.sf2")
]
# Real kits, sampled at many strengths. Only their keys up to the ride are General MIDI's.
KIT_FONTS = [FONT_FOLDER / name for name in ("Black_Pearl_4_LV2.sf2", "Red_Zeppelin_4_LV2.sf2")]
SAMPLED_KIT_KEYS = {35: 36, 40: 38, 57: 49, 59: 51, 48: 47, 50: 47} | {
    key: key for key in (36, 37, 38, 39, 41, 42, 43, 44, 45, 46, 47, 49, 51, 53, 54, 55, 56)
}
DRUM_BANK, KITS = 128, [0, 0, 8, 16, 32, 40]
ELECTRIC_GUITARS = range(27, 31)
VOLUME_CONTROL, ALL_SOUND_OFF = 7, 120
BARE_KIT_SHARE, DRUMLESS_SHARE = 0.12, 0.2
# FluidSynth starts a note on its next block of 64 samples.
BLOCK_SAMPLES = 64


class _Player:
    """One synthesiser with every font loaded, since loading takes longer than playing."""

    def __init__(self) -> None:
        self._synth = Synth(0.15, RATE, **{"synth.reverb.active": 0, "synth.chorus.active": 0})
        self._fonts = {font: self._synth.sfload(str(font)) for font in GENERAL_FONTS + KIT_FONTS}

    def play(
        self, rng: Generator, parts: list[Instrument], font: Path, start_s: float, seconds: float
    ) -> Audio:
        """Plays some seconds of these parts, a little unevenly, as people would."""
        sloppiness_s, events = log_uniform(rng, 0.002, 0.012), []
        for channel, part in enumerate(parts):
            self._choose_voice(rng, channel, part, font)
            for note in part.notes:
                key = SAMPLED_KIT_KEYS.get(note.pitch) if font in KIT_FONTS else note.pitch
                time_s = note.start - start_s + rng.normal(0, sloppiness_s)
                if key is not None and -0.02 < time_s < seconds:
                    velocity = int(np.clip(note.velocity * rng.normal(1, 0.08), 1, 127))
                    events.append((time_s, channel, key, velocity))
                    if not part.is_drum:
                        events.append((time_s + 0.93 * note.duration, channel, key, 0))
        track, done = np.zeros(int(seconds * RATE), np.float32), 0
        for time_s, channel, key, velocity in [*sorted(events), (seconds, 0, 0, 0)]:
            until = min(int(time_s * RATE) - BLOCK_SAMPLES // 2, len(track))
            if until >= done + BLOCK_SAMPLES:
                stereo = self._synth.get_samples(until - done).astype(np.float32)
                track[done:until], done = stereo[::2] + stereo[1::2], until
            self._synth.noteon(channel, key, velocity)
        for channel in range(len(parts)):
            self._synth.cc(channel, ALL_SOUND_OFF, 0)
        return track

    def _choose_voice(self, rng: Generator, channel: int, part: Instrument, font: Path) -> None:
        if font in KIT_FONTS:
            bank, program = 0, 0
        elif part.is_drum:
            bank, program = DRUM_BANK, pick(rng, KITS)
        else:
            bank, program = 0, int(part.program)
        self._synth.program_select(channel, self._fonts[font], bank, program)
        volumes = [each.value for each in part.control_changes if each.number == VOLUME_CONTROL]
        volume = max(volumes, default=100) * rng.uniform(0.7, 1.15)
        self._synth.cc(channel, VOLUME_CONTROL, min(int(volume), 127))


_player = cache(_Player)


def _amplified(rng: Generator, guitars: Audio) -> Audio:
    """Overdrives guitars until they are a wall with hardly any attack."""
    driven = np.tanh(unit(filtered(guitars, "high", 120, 1)) * log_uniform(rng, 2, 30))
    return filtered(driven, "low", log_uniform(rng, 2500, 6000))


def _compressed(rng: Generator, audio: Audio) -> Audio:
    step = 1 / (log_uniform(rng, 0.01, 0.15) * RATE)
    power = signal.lfilter([step], [1, step - 1], np.square(unit(audio)))
    return unit(audio * (power + 0.2) ** -rng.uniform(0, 0.4))


def perform(rng: Generator, score: Score, start_s: float, seconds: float) -> Clip | None:
    """Records some seconds of a score. Returns None if much of that is silent."""
    drums = [part for part in score.parts if part.is_drum]
    tuned = [part for part in score.parts if not part.is_drum]
    choice = rng.random()
    if choice < BARE_KIT_SHARE and drums:
        tuned = []
    elif choice > 1 - DRUMLESS_SHARE and tuned:
        drums = []
    is_loud = rng.random() < 0.6
    guitars = [part for part in tuned if is_loud and part.program in ELECTRIC_GUITARS]
    others = [part for part in tuned if part not in guitars]

    def track(parts: list[Instrument], fonts: list[Path]) -> Audio:
        return _player().play(rng, parts, pick(rng, fonts), start_s, seconds)

    mix = np.zeros(int(seconds * RATE), np.float32)
    # A track under this level holds only the synthesiser's dither.
    if others and (sound := track(others, GENERAL_FONTS)).std() > 5:
        mix += unit(sound)
    if guitars and (sound := track(guitars, GENERAL_FONTS)).std() > 5:
        mix += unit(_amplified(rng, sound)) * log_uniform(rng, 0.5, 2)
    if drums and (sound := track(drums, GENERAL_FONTS + KIT_FONTS)).std() > 5:
        mix += _compressed(rng, sound) * log_uniform(rng, 0.2, 1.2)
    levels = mix[: len(mix) // RATE * RATE].reshape(-1, RATE).std(axis=1)
    if np.quantile(levels, 0.15) <= 0.08 * levels.max():
        return None
    mastered = np.tanh(_compressed(rng, mix) * log_uniform(rng, 0.1, 0.7))
    inside = (score.beats_s >= start_s) & (score.beats_s < start_s + seconds)
    positions = None if score.positions is None else score.positions[inside]
    return Clip(mastered, score.beats_s[inside] - start_s, positions)
