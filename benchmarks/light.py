"""Times the wave against the beat, from outside the program.

    python -m benchmarks.light [AUDIO...]

Each file needs a `.beats` file beside it; with none, a synthetic groove plays. The sound goes into
a virtual microphone, and the frames come back over DDP. Needs Linux and the packages in
tests/system-packages.txt.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

from beatlight.analysis.comparison.known_beats import read_beats, tempo_of
from tests.support import wait_for
from tests.support.ddp import DdpReceiver
from tests.support.party import BPM, Party, marked, wave_errors_s
from tests.support.program import Program
from tests.support.virtual_mic import RATE, VirtualMic

LEDS = 300
SETTLING_S, MEASURED_S = 10, 20


def errors_ms(file: Path | None) -> NDArray[np.float64]:
    """Plays a file or the groove, and returns how late each crest was at the first LED."""
    sound, bpm = None, BPM
    if file:
        audio, rate = soundfile.read(file, always_2d=True)
        beats_s = read_beats(file.with_suffix(".beats"))
        sound = marked(resample_poly(audio.mean(axis=1), RATE, rate), beats_s)
        bpm = tempo_of(beats_s)
    with tempfile.TemporaryDirectory() as folder, VirtualMic() as mic, DdpReceiver() as strip:
        mic.start()
        config = {"strip": {"leds": LEDS}, "outputs": [strip.output]}
        program = Program(Path(folder, "run"), ["run"], config, env=mic.whole_environment)
        try:
            wait_for(lambda: strip.frames)
            with Party(mic, sound) as party:
                time.sleep(SETTLING_S)
                since = time.monotonic()
                time.sleep(MEASURED_S)
                return np.asarray(1000 * wave_errors_s(strip, since, party.beat_times(since), bpm))
        finally:
            program.kill()


def report(name: str, errors: NDArray[np.float64]) -> None:
    """Prints the median error and the p95."""
    if not len(errors):
        print(f"{name}: no wave at the music's tempo")
        return
    median, p95 = np.percentile(abs(errors), [50, 95])
    print(
        f"{name}: {len(errors)} waves, median error {median:.1f} ms, p95 {p95:.1f} ms", flush=True
    )


def main() -> None:
    files: list[Path | None] = [Path(word) for word in sys.argv[1:]]
    every = []
    for file in files or [None]:
        errors = errors_ms(file)
        every.append(errors)
        report(file.name if file else "synthetic groove", errors)
    if len(every) > 1:
        report("all", np.concatenate(every))


if __name__ == "__main__":
    main()
