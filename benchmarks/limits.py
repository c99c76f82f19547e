"""Tries every stated limit just inside and just outside, under a cap on memory and time.

    python -m benchmarks.limits [WORD]

Inside, the command must succeed. Outside, it must be refused at once, in one line. Needs Linux.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from tests.support.program import BEATLIGHT

MOST_MB = 1024
INSIDE_CPU_S, OUTSIDE_CPU_S = 120, 3

Words = list[object]


class Limit(NamedTuple):
    """A stated limit, with a value on each side of it and a command that uses such a value."""

    name: str
    inside: float
    outside: float
    command: Callable[[float], Words]  # writes what it needs into the working folder


def written(name: str, text: str) -> str:
    """Writes a file, and returns its name."""
    Path(name).write_text(text)
    return name


def sound(rate: float = 22050, channels: int = 1, seconds: int = 6) -> str:
    """Writes a WAV file of clicks at 120 BPM, and returns its name."""
    clicks = np.arange(seconds * int(rate)) % (rate // 2) < rate / 500
    soundfile.write("a.wav", np.tile(clicks[:, None] / 2, channels), int(rate), "PCM_16")
    return "a.wav"


def check(text: str) -> Words:
    """Returns the command that checks this settings text."""
    return ["config", "--config", written("c.yaml", text)]


def show(**settings: object) -> Words:
    """Returns the command that runs the demo for two seconds with these settings."""
    settings = {"outputs": [{"type": "ddp", "host": "127.0.0.1", "port": 9}]} | settings
    config = written("c.yaml", json.dumps(settings))
    return ["run", "--input", "demo", "--duration", 2, "--config", config]


def strip(**keys: float) -> dict[str, object]:
    """Returns a `strip` section with these keys and no current limit."""
    return {"max_current_ma": "off", **keys}


def preview(picture: str, *words: object, **settings: object) -> Words:
    """Returns the command that draws the demo with these options and settings."""
    config = written("c.yaml", json.dumps(settings))
    return ["preview", "demo", "-o", picture, "--config", config, *words]


def analyze(method: str, **settings: object) -> Words:
    """Returns the command that analyses 90 s of clicks with these keys of a method."""
    config = written("c.yaml", json.dumps({"analysis": {method: settings}}))
    return ["analyze", sound(seconds=90), "--method", method, "--config", config]


def table(row: Callable[[int], str], size: float) -> Words:
    """Returns a `compare` command whose reference is a CSV file of this many bytes."""
    rows = "".join(map(row, range(int(size) // len(row(0)))))
    reference = written("t.csv", f"file,bpm\na,120\n{rows}"[: int(size)].rpartition("\n")[0])
    return ["compare", sound(), "--methods", "resonator", "--reference", reference]


def beats(lines: float) -> Words:
    """Returns a `compare` command whose reference is a `.beats` file of this many lines."""
    written("a.beats", "".join(f"{number / 2}\n" for number in range(int(lines))))
    return ["compare", sound(), "--methods", "resonator"]


def segments(count: float) -> list[dict[str, int]]:
    """Returns this many segments, each of another length."""
    return [{"leds": 400 + number} for number in range(int(count))]


def scattered(leds: float) -> dict[str, str]:
    """Returns a segment whose map has this many LEDs in random places."""
    points = np.random.default_rng(0).random((int(leds), 3))
    return {"map": written("map.json", json.dumps(points.tolist(), indent=2))}


def padded_map(size: float) -> dict[str, str]:
    """Returns a segment whose map has two LEDs, in a file of this many bytes."""
    return {"map": written("map.json", "[[0, 0], [1, 1],]".ljust(int(size)))}


def panels(count: float) -> dict[str, object]:
    """Returns a matrix of this many panels in a row."""
    return {"width": 21, "height": 21, "panels": [{"x": 21 * n} for n in range(int(count))]}


def merges(depth: float) -> str:
    """Returns settings text that is nested this deep."""
    return "strip: " + "{<<: " * (int(depth) - 3) + "{leds: 5}" + "}" * (int(depth) - 3)


LIMITS = [
    Limit("settings, bytes", 1e6, 1e6 + 1, lambda n: check("#" * int(n))),
    Limit(
        "settings, blank lines",
        1e6,
        1e6 + 1,
        lambda n: check(" \n" * int(n // 2) + " " * int(n % 2)),
    ),
    Limit("settings, depth", 20, 21, lambda n: check(merges(n))),
    Limit("settings, values", 1e4, 1e4 + 1, lambda n: check(f"<<: [{'{},' * (int(n) - 3)}]")),
    Limit("LEDs", 30_000, 30_001, lambda n: show(strip=strip(leds=n, fps=240))),
    Limit("frames a second", 240, 241, lambda n: show(strip=strip(fps=n))),
    Limit("resonators", 400, 401, lambda n: show(tempo={"resonators": n})),
    Limit("latency", -5000, -5001, lambda n: show(latency_ms=n)),
    Limit("outputs", 32, 33, lambda n: show(outputs=[{"type": "ddp", "port": 9}] * int(n))),
    Limit("segments", 64, 65, lambda n: show(strip=strip(leds=30_000), segments=segments(n))),
    Limit("map, LEDs", 30_000, 30_001, lambda n: show(strip=strip(), segments=[scattered(n)])),
    Limit("map, bytes", 4e6, 4e6 + 1, lambda n: show(segments=[padded_map(n)])),
    Limit("panels", 64, 65, lambda n: show(strip=strip(), segments=[panels(n)])),
    Limit("colours", 16, 17, lambda n: show(effect={"name": "pulse", "palette": ["red"] * int(n)})),
    Limit(
        "playlist",
        32,
        33,
        lambda n: show(
            strip=strip(leds=30_000),
            segments=segments(64),
            effect={"name": "playlist", "effects": ["wave"] * int(n)},
        ),
    ),
    Limit("highest rate", 768_000, 768_001, lambda n: ["analyze", sound(n, 8)]),
    Limit("lowest rate", 4000, 3999, lambda n: ["analyze", sound(n)]),
    Limit(
        "window", 60, 61, lambda n: analyze("tempogram", window_s=n, hop_s=0.5, frames_per_s=200)
    ),
    Limit("peaks", 1000, 1001, lambda n: analyze("peak-intervals", peaks=n, skip_s=0.05)),
    Limit("table, one name", 20e6, 20.1e6, lambda n: table(lambda _: "a,120\n", n)),
    Limit("table, many names", 20e6, 20.1e6, lambda n: table(lambda i: f"{i:06x},99\n", n)),
    Limit("table, empty rows", 20e6, 20.1e6, lambda n: table(lambda _: ",\n", n)),
    Limit("known beats", 500_000, 500_001, beats),
    Limit("PNG", 600, 601, lambda n: preview("a.png", "--seconds", n)),
    Limit("GIF", 60, 61, lambda n: preview("a.gif", "--seconds", n)),
    Limit(
        "PNG of segments",
        64,
        65,
        lambda n: preview("a.png", strip=strip(leds=30_000), segments=segments(n)),
    ),
    Limit(
        "GIF of segments",
        64,
        65,
        lambda n: preview("a.gif", strip=strip(leds=30_000), segments=segments(n)),
    ),
    Limit(
        "PNG of matrices",
        64,
        65,
        lambda n: preview("a.png", strip=strip(), segments=[{"width": 21, "height": 21}] * int(n)),
    ),
    Limit(
        "GIF of a map",
        30_000,
        30_001,
        lambda n: preview("a.gif", strip=strip(), segments=[scattered(n)]),
    ),
    Limit("start", 600, 1e9, lambda n: preview("a.png", "--start", n, "--seconds", 1)),
]


def attempt(words: Words, most_cpu_s: int) -> tuple[int, str, str]:
    """Runs a command under the caps, and returns its status, its log and its CPU time."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MB << 20, MOST_MB << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (most_cpu_s, most_cpu_s))

    with tempfile.TemporaryFile("w+") as log:
        command = [BEATLIGHT, *map(str, words)]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log, preexec_fn=cap)
        _, status, usage = os.wait4(child.pid, 0)
        log.seek(0)
        return status, log.read(), f"{usage.ru_utime + usage.ru_stime:5.1f} s"


def main() -> int:
    failures = 0
    for limit in (each for each in LIMITS if " ".join(sys.argv[1:]) in each.name):
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            status, log, cost = attempt(limit.command(limit.inside), INSIDE_CPU_S)
            refusal, reason, refusal_cost = attempt(limit.command(limit.outside), OUTSIDE_CPU_S)
        holds = status == 0 and refusal != 0 and reason.count("\n") == 1
        failures += not holds
        last_words = (log if status else reason).strip().rpartition("\n")[2][:90]
        print(f"{'ok  ' if holds else 'FAIL'} {limit.name:22} {cost} {refusal_cost}  {last_words}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
