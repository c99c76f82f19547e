"""Peak memory and CPU time of `beatlight analyze` on a long mix, for each method.

python -m benchmarks.long_mix [--minutes 120] [--plot]

The mix is the demo track, looped, as a 48 kHz stereo WAV: 0.7 GB an hour in the temporary
folder. Each method hears a quarter of it and then all of it, which shows how its time grows.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import soundfile

from beatlight.analysis.methods import METHOD_NAMES
from beatlight.audio.demo import Demo
from beatlight.cli.tables import markdown

LOOP_S = 60
MOST_MEGABYTES = 200
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    """What one analysis took, and the tempo that it found."""

    cpu_s: float
    megabytes: float
    bpm: float | None


def write_mix(path: Path, minutes: int) -> None:
    """Writes the demo's first minute over and over, as a stereo WAV file."""
    demo = Demo()
    loop = (demo.read(LOOP_S * demo.sample_rate) * 32767).astype("int16").repeat(2, axis=1)
    with soundfile.SoundFile(path, "w", demo.sample_rate, 2, "PCM_16", format="RF64") as file:
        for _ in range(minutes * 60 // LOOP_S):
            file.write(loop)


def measure(*words: object) -> Cost:
    """Runs `analyze` with these arguments, and returns its CPU time and its peak memory."""
    command = [sys.executable, "-m", "beatlight", "analyze", "--json", *map(str, words)]
    with tempfile.TemporaryFile() as out:
        process = subprocess.Popen(command, stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        out.seek(0)
        bpm = json.load(out)["bpm"]
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * MAXRSS_BYTES / 1e6, bpm)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=120)
    parser.add_argument("--plot", action="store_true", help="draw the pictures too")
    parser.add_argument("--write", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    minutes = arguments.minutes
    if arguments.write:
        write_mix(arguments.write, minutes)
        return 0
    lengths = f"{minutes / 4:g} min", f"{minutes} min"
    rows = [["Method", "BPM", *(f"{unit}, {each}" for unit in ("MB", "CPU s") for each in lengths)]]
    peak_megabytes = 0.0
    with tempfile.TemporaryDirectory() as folder:
        mix = Path(folder, "mix.wav")
        # In a process of its own, because a child's peak memory starts from its parent's.
        writer = ["-m", "benchmarks.long_mix", f"--minutes={minutes}", f"--write={mix}"]
        subprocess.run([sys.executable, *writer], check=True)
        for method in METHOD_NAMES:
            words = [mix, "--method", method, *(["--plot", folder] if arguments.plot else [])]
            costs = measure(*words, "--seconds", 15 * minutes), measure(*words)
            megabytes = [f"{cost.megabytes:.0f}" for cost in costs]
            rows.append(
                [method, str(costs[1].bpm), *megabytes, *(f"{cost.cpu_s:.1f}" for cost in costs)]
            )
            peak_megabytes = max(peak_megabytes, costs[1].megabytes)
    print(markdown(rows))
    return int(peak_megabytes >= MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
