"""Times MIDI clock, Ableton Link and OS2L against the OSC beat, from outside the program.

    python -m benchmarks.clocks [AUDIO]

One show plays the file, or the demo, to all four at once. MIDI arrives on a pseudo-terminal, and
Link is read by a second peer. Needs Linux, and runs in a network namespace of its own.
"""

import os
import select
import socket
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pythonosc.osc_message import OscMessage

from beatlight.clocks.midi import START, STOP, TICK
from beatlight.clocks.ticks import TICKS_PER_BEAT
from tests.support.island import Island, end
from tests.support.program import Program
from tests.support.stage_programs import LinkPeer

PLAYED_S = 90
# Link and MIDI need a few beats to come into step after the first lock.
SETTLING_S = 5
ON_THE_ISLAND = "--on-the-island"
MOST_MEDIAN_MS, MOST_JITTER_MS = 3.0, 2.0
# Does nothing but sleep and tick, so its jitter is the machine's and the measurement's own.
BARE_TICKER = """
import os, time
due = time.monotonic()
while os.write(1, b"\\xf8"):
    due += 0.02
    time.sleep(max(due - time.monotonic(), 0))
"""

Times = NDArray[np.float64]
Arrivals = list[tuple[float, bytes]]


def record(source: str, folder: Path) -> tuple[dict[str, Arrivals], list[dict[str, float]]]:
    """Plays the show, and returns what each receiver got and when, and what the Link peer saw."""
    arrivals: dict[str, Arrivals] = defaultdict(list)
    with ExitStack() as stack:
        osc = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        osc.bind(("127.0.0.1", 0))
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        server.settimeout(20)
        midi, device = os.openpty()
        peer = LinkPeer(subprocess.Popen, folder, 90).start()
        stack.callback(peer.stop)
        outputs = [
            {"type": "osc", "port": osc.getsockname()[1]},
            {"type": "midi", "device": os.ttyname(device)},
            {"type": "link"},
            {"type": "os2l", "port": server.getsockname()[1]},
        ]
        words = "run", "--input", source, "--duration", PLAYED_S
        program = Program(folder / "run", words, {"outputs": outputs})
        stack.callback(program.kill)
        os2l = stack.enter_context(server.accept()[0])
        bare, bare_device = os.openpty()
        ticker = subprocess.Popen([sys.executable, "-c", BARE_TICKER], stdout=bare_device)
        stack.callback(end, ticker)
        names = {osc.fileno(): "osc", midi: "midi", bare: "bare", os2l.fileno(): "os2l"}
        while program.process.poll() is None:
            ready, now = select.select(list(names), [], [], 0.1)[0], time.monotonic()
            for descriptor in ready:
                data = os.read(descriptor, 4096)
                if data:
                    arrivals[names[descriptor]].append((now, data))
                else:
                    del names[descriptor]
        return arrivals, peer.reports


def osc_beats(arrivals: Arrivals) -> tuple[Times, NDArray[np.int64]]:
    """Returns the time of each OSC beat once the show has settled, and its place in the bar."""
    messages = [(at, OscMessage(data)) for at, data in arrivals]
    beats = [(at, each.params[0]) for at, each in messages if each.address == "/beatlight/beat"]
    if len(beats) < 2 or beats[-1][0] < beats[0][0] + 2 * SETTLING_S:
        sys.exit("too few beats were heard; play longer music, with a clear beat")
    times, positions = np.array([each for each in beats if each[0] > beats[0][0] + SETTLING_S]).T
    return times, positions.astype(np.int64)


def midi_ticks(arrivals: Arrivals) -> tuple[Times, Times]:
    """Returns the times of all the ticks, and of the beats as counted from Start."""
    ticks, beats, count = [], [], None
    for at, data in arrivals:
        for byte in data:
            if byte == TICK[0]:
                ticks.append(at)
                if count is not None:
                    beats += [at] * (count % TICKS_PER_BEAT == 0)
                    count += 1
            else:
                count = {START[0]: 0, STOP[0]: None}[byte]
    return np.array(ticks), np.array(beats)


def jitter_s(ticks: Times) -> Times:
    """Returns how far each gap between ticks is from the mean of the beat around it."""
    gaps = np.diff(ticks)
    means = np.convolve(gaps, np.ones(TICKS_PER_BEAT) / TICKS_PER_BEAT, "valid")
    return np.asarray(gaps[TICKS_PER_BEAT // 2 :][: len(means)] - means)


def nearest_s(times: Times, beats: Times) -> Times:
    """Returns how far each beat is from the nearest of these times."""
    return np.array([abs(times - beat).min() for beat in beats])


def link_errors_s(
    reports: list[dict[str, float]], beats: Times, positions: NDArray[np.int64]
) -> Times:
    """Returns how far Link's place in the bar is from each beat's, in seconds."""
    times, phases, bpms = np.array([(it["time"], it["phase"], it["bpm"]) for it in reports]).T
    before = np.searchsorted(times, beats) - 1
    beats_per_s = bpms[before] / 60
    phases_then = phases[before] + (beats - times[before]) * beats_per_s
    return np.asarray(((phases_then - (positions - 1) + 2) % 4 - 2) / beats_per_s)


def main() -> int:
    if ON_THE_ISLAND not in sys.argv:
        with Island() as island:
            again = [sys.executable, "-m", "benchmarks.clocks", ON_THE_ISLAND, *sys.argv[1:]]
            return int(island.popen(again).wait())
    with tempfile.TemporaryDirectory() as folder:
        arrivals, reports = record(sys.argv[2] if sys.argv[2:] else "demo", Path(folder))
    beats, positions = osc_beats(arrivals["osc"])
    ticks, midi_beats = midi_ticks(arrivals["midi"])
    os2l_beats = np.array([at for at, _ in arrivals["os2l"]])
    rows = {
        "MIDI beat from the OSC beat": nearest_s(midi_beats, beats),
        "Link's phase from the OSC beat": link_errors_s(reports, beats, positions),
        "OS2L beat from the OSC beat": nearest_s(os2l_beats, beats),
        "MIDI tick jitter": jitter_s(ticks),
        "A bare ticker's jitter": jitter_s(midi_ticks(arrivals["bare"])[0]),
    }
    figures = [np.percentile(1000 * abs(errors), [50, 95]) for errors in rows.values()]
    for (name, errors), (median, p95) in zip(rows.items(), figures, strict=True):
        print(f"{name:31} median {median:.2f} ms, p95 {p95:.2f} ms, of {len(errors)}")
    is_met = all(median < MOST_MEDIAN_MS for median, _ in figures[:3])
    is_met &= bool(figures[3][1] < MOST_JITTER_MS)
    aims = f"medians under {MOST_MEDIAN_MS:g} ms, and jitter under {MOST_JITTER_MS:g} ms at p95"
    print(f"{'met' if is_met else 'MISSED'}: {aims}; load {os.getloadavg()[0]:.1f}")
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
