"""Times how soon the real program has the beat again after each fault, and how soon it stops.

python -m benchmarks.recovery

Needs Linux and the packages in tests/system-packages.txt.
"""

import os
import signal
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from tests.support.ddp import DdpReceiver
from tests.support.party import Party, wait_until_on_the_beat
from tests.support.program import Program
from tests.support.virtual_mic import VirtualMic

ROUNDS = 5
OUTAGE_S = 5.0


def one_round(mic: VirtualMic, program: Program, strip: DdpReceiver) -> Iterator[tuple[str, float]]:
    """Causes each fault once, and yields its name and the seconds until the show is over it."""

    def seconds_to_the_beat() -> float:
        began = time.monotonic()
        wait_until_on_the_beat(strip, party.beat_times)
        return time.monotonic() - began

    time.sleep(OUTAGE_S)
    mic.start()
    with Party(mic) as party:
        yield "microphone appears", seconds_to_the_beat()
        time.sleep(2)
        mic.freeze()
        time.sleep(OUTAGE_S)
        mic.thaw()
        yield "microphone thaws", seconds_to_the_beat()
        time.sleep(2)
        os.killpg(program.process.pid, signal.SIGSTOP)
        time.sleep(OUTAGE_S)
        os.killpg(program.process.pid, signal.SIGCONT)
        yield "program resumes", seconds_to_the_beat()
        mic.freeze()
        time.sleep(0.5)
        began = time.monotonic()
        program.stop()
        yield "SIGTERM while frozen", time.monotonic() - began


def main() -> None:
    results = defaultdict(list)
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as folder, VirtualMic() as mic, DdpReceiver() as strip:
            words, config = ["run"], {"outputs": [strip.output]}
            program = Program(Path(folder, "run"), words, config, env=mic.whole_environment)
            try:
                for name, seconds in one_round(mic, program, strip):
                    results[name].append(seconds)
            finally:
                program.kill()
    for name, times_s in results.items():
        print(f"{name:22} median {statistics.median(times_s):.2f} s, worst {max(times_s):.2f} s")


if __name__ == "__main__":
    main()
