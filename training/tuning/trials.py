"""Held-out music in many conditions, kept as the network's cues so that it replays quickly."""

import pickle
import zlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight import Beat, TempoSettings
from beatlight.tracking.bands import Block, band_splitter
from beatlight.tracking.chunks import BLOCK_CHUNKS, Chunker
from beatlight.tracking.follower import Follower
from beatlight.tracking.onsets import Cue
from beatlight.tracking.onsets.accent import Accent
from benchmarks.accuracy.conditions import CONDITIONS, Surroundings, Trial
from training.clips import RATE, Audio, read_audio, read_clip
from training.sources import Sources

WHOLE_SONG_S, SONG_SETTLING_S = 60, 10.0
OTHER_MUSIC_S = 15
# Each clip is tried as it is, and in one of these. Whole songs are tried in all of theirs.
CLIP_CONDITIONS = ("room", "cut", "faint", "drift", "cut", "drowned", "stage", "pause")
SONG_CONDITIONS = ("line", "room", "drift")
NO_BEAT = "no beat"


class Recording(NamedTuple):
    """A trial as the tracker's first stages heard it. Each array has a row a block."""

    group: str  # the condition, after "song " for a whole song
    name: str
    trial: Trial  # without its audio
    bands: NDArray[np.float32]
    powers: list[float]

    @property
    def is_whole_song(self) -> bool:
        return self.group.startswith("song ")


def _record(group: str, file: Path, trial: Trial) -> Recording:
    splitter = band_splitter(RATE)
    blocks = [each for each in Chunker(RATE).process(trial.audio) if each is not None]
    bands = np.array([splitter.process(windows).bands for windows in blocks])
    powers = [float(np.vdot(windows, windows)) / windows.size for windows in blocks]
    return Recording(group, file.stem, replace(trial, audio=trial.audio[:0].copy()), bands, powers)


def _recordings(sources: Sources) -> list[Recording]:
    rooms, noises = ([read_audio(it) for it in each] for each in (sources.rooms, sources.noises))
    recordings = [
        _record(NO_BEAT, file, Trial(audio, np.zeros(0), None))
        for file, audio in zip(sources.noises, noises, strict=True)
    ]
    other: Audio = read_audio(sources.music[-1])
    for number, turn in enumerate(np.random.default_rng(0).permutation(len(sources.music))):
        file = sources.music[turn]
        rng, clip = np.random.default_rng(zlib.crc32(file.stem.encode())), read_clip(file)
        around = Surroundings(rooms, noises, other[-OTHER_MUSIC_S * RATE :])
        if len(clip.audio) > WHOLE_SONG_S * RATE:
            for name in SONG_CONDITIONS:
                trial = replace(CONDITIONS[name](rng, clip, around), scored_from_s=SONG_SETTLING_S)
                recordings.append(_record(f"song {name}", file, trial))
            continue
        for name in "line", CLIP_CONDITIONS[number % len(CLIP_CONDITIONS)]:
            recordings.append(_record(name, file, CONDITIONS[name](rng, clip, around)))
        other = clip.audio
    return recordings


def load_recordings(sources: Sources, cache: Path) -> list[Recording]:
    """Returns every trial of this music, from the cache if it is there."""
    names = [file.name for file in (*sources.music, *sources.noises, *sources.rooms)]
    file = cache / f"trials-{zlib.crc32(repr(names).encode()):08x}.pickle"
    if not file.exists():
        cache.mkdir(parents=True, exist_ok=True)
        file.write_bytes(pickle.dumps(_recordings(sources)))
    recordings: list[Recording] = pickle.loads(file.read_bytes())
    return recordings


def cues_of(recording: Recording) -> list[Cue]:
    """Runs the package's network over a recording."""
    accent, unused = Accent(band_splitter(RATE)), np.zeros(0)
    return [accent.process(Block(unused, bands, bands)) for bands in recording.bands]


def replay(recording: Recording, cues: list[Cue]) -> list[Beat]:
    """Returns the beats that a tracker with the default settings announces."""
    follower, beats = Follower(TempoSettings(), Accent.traits), []
    for cue, power in zip(cues, recording.powers, strict=True):
        beats += [follower.advance() for _ in range(BLOCK_CHUNKS - 1)]
        follower.hear(cue, power)
        beats.append(follower.advance())
    return [beat for beat in beats if beat]
