"""Scores in played styles, such as swing, blues, country, metal and waltzes.

The program MMA arranges random chords in one of its styles, so the beats and bars are exact.
"""

import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from training.clips import log_uniform, pick
from training.played.scores import Score, read_midi

STYLE_FOLDER = Path("/usr/share/mma/lib")
# The pace of a style is guessed from its name. The first match counts.
TEMPI_BPM = {
    "slow|bald|ballad|hymn|lullaby|serenade|ambient|trip": (58, 100),
    "fast|bebop|quick|jive|punk|thr|ska|dnb|vienese|bluegrass|dixie|charleston": (135, 205),
    "swing|jazz|bigband|boog|bogg|waltz|mtl|metal": (90, 190),
    "hip|reggae|rnb|16|funk": (72, 115),
    "": (75, 160),
}
# Styles with these words in their names are drawn this many times as often as the rest.
FAVOURED, FAVOURED_COPIES = (
    "rock|rck|metal|mtl|punk|thr|jazz|swing|bebop|blues|ballad|bald|regga",
    2,
)
NOTES = ["C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"]
# Semitones above the key, and the kind of chord.
HARMONIES = [
    [(0, ""), (0, ""), (2, "m"), (4, "m"), (5, ""), (7, ""), (7, "7"), (9, "m")],
    [(0, "m"), (0, "m"), (3, ""), (5, "m"), (7, "7"), (8, ""), (10, "")],
    [(0, "7"), (0, "7"), (5, "7"), (7, "7")],
    [(0, "M7"), (2, "m7"), (4, "m7"), (5, "M7"), (7, "9"), (9, "7")],
]
# General MIDI programs.
SOLO_VOICES = [0, 0, 11, 22, 24, 26, 29, 30, 40, 42, 48, 52, 53, 56, 65, 66, 68, 71, 73]
CHORD_VOICES = [0, 0, 0, 4, 6, 16, 24, 25, 27, 29, 30, 30, 45, 46, 48]


class Style(NamedTuple):
    """One of MMA's style files, and the grooves in it."""

    file: Path
    meter: int
    grooves: list[str]


@cache
def _styles() -> list[Style]:
    styles = []
    for file in sorted(STYLE_FOLDER.glob("*/*.mma")):
        text = file.read_text(errors="replace")
        meters = set(re.findall(r"(?im)^\s*time\s+(\d+)", text))
        names = re.findall(r"(?im)^\s*defgroove\s+(\S+)", text)
        grooves = [name for name in names if not re.search("(?i)intro|end|fill", name)]
        unclear_beat = re.search("68|none|count\\b|metronome|intro|ending", file.stem)
        if grooves and meters in ({"3"}, {"4"}) and not unclear_beat:
            copies = FAVOURED_COPIES if re.search(FAVOURED, file.stem) else 1
            styles += [Style(file, int(meters.pop()), grooves)] * copies
    return styles


def _melody_bar(rng: Generator, meter: int, swing: float) -> str:
    eighths = np.flatnonzero(rng.random(2 * meter) < np.resize([0.6, 0.4], 2 * meter))
    starts = 1 + eighths // 2 + eighths % 2 * swing
    lengths = np.diff(starts, append=meter + 1)
    notes = (
        f"{start:.2f} {int(192 * length)}t {rng.integers(60, 110)}"
        for start, length in zip(starts, lengths, strict=True)
    )
    return "{" + "; ".join(notes) + "}" if len(starts) else "z"


def _lead_sheet(rng: Generator, style: Style, bpm: int, bars: int) -> str:
    lines = [f"RndSeed {rng.integers(1, 10**6)}", f"Use {style.file}", f"Tempo {bpm}"]
    swing = 0.66 if re.search("swing|jazz|blues|shuffle|bebop|band", style.file.stem) else 0.5
    chord_voice, solo_voice = pick(rng, CHORD_VOICES), pick(rng, SOLO_VOICES)
    changes = [f"AllTracks Chord Arpeggio Voice {chord_voice}"] * (rng.random() < 0.35)
    key, harmony, held = rng.integers(12), pick(rng, HARMONIES), rng.choice([1, 1, 1, 2])
    chords = [pick(rng, harmony) for _ in range(bars)]
    for bar in range(bars):
        if bar % 8 == 0:
            lines.append(f"Groove {pick(rng, style.grooves)}")
            if rng.random() < 0.75:
                melody = " ".join(_melody_bar(rng, style.meter, swing) for _ in range(4))
                lines += ["Begin Aria-Solo", f"Voice {solo_voice}", f"Sequence {melody}"]
                lines += ["ScaleType Scale", "Direction r", "Octave 5", "Range 1.5"]
                lines += [f"Volume {pick(rng, ['mp', 'mf', 'ff'])}", "End"]
            lines += changes
        step, kind = chords[bar // held]
        lines.append(NOTES[(key + step) % 12] + kind)
    return "\n".join(lines) + "\n"


def arrange(rng: Generator, seconds: float) -> Score | None:
    """Makes up a piece in a random style. Returns None if MMA cannot play that style."""
    style = pick(rng, _styles())
    pace = next(bpm for words, bpm in TEMPI_BPM.items() if re.search(words, style.file.stem))
    bpm = round(log_uniform(rng, *pace))
    sheet = _lead_sheet(rng, style, bpm, bars=int(seconds * bpm / 60 / style.meter) + 1)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "song.mma").write_text(sheet)
        if subprocess.run(["mma", "song.mma"], cwd=folder, capture_output=True).returncode:
            return None
        midi = read_midi(Path(folder, "song.mid").read_bytes())
    beats_s = np.arange(0, seconds, 60 / bpm)
    return midi and Score(midi.instruments, beats_s, np.arange(len(beats_s)) % style.meter + 1)
