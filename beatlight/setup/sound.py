"""Picks the input, with a live level meter."""

import math
import sys
import threading
from contextlib import closing, nullcontext
from functools import partial

from beatlight.audio import system_sound
from beatlight.audio.microphone import OPENING_S, Microphone, microphone_names
from beatlight.audio.settings import AudioSettings
from beatlight.background import in_the_background
from beatlight.errors import BeatlightError, printable
from beatlight.setup.questions import choose, confirm
from beatlight.terminals import is_terminal
from beatlight.tracking.tracker import CLIPPING_LEVEL

METER_CELLS, FLOOR_DB = 30, -70
METER_EVERY_S = 0.1
# The meter is drawn on the line above the question, and the cursor put back.
CLOSING_S = 1.0
ON_THE_LINE_ABOVE = "\x1b7\x1b[A\r{}\x1b[K\x1b8"


def _meter(microphone: Microphone, done: threading.Event) -> None:
    """Draws the microphone's level above the question, until `done` is set."""
    while not done.wait(METER_EVERY_S):
        blocks = microphone.read()
        if not blocks:
            continue
        samples = blocks[-1].samples
        level_db = 20 * math.log10(max(float(samples.std(axis=0).max()), 1e-6))
        lit = round(METER_CELLS * min(max(1 - level_db / FLOOR_DB, 0), 1))
        clipping = "  too loud" * bool(abs(samples).max() >= CLIPPING_LEVEL)
        line = f"  [{'#' * lit:<{METER_CELLS}}] {level_db:4.0f} dB{clipping}"
        print(ON_THE_LINE_ABOVE.format(line), end="", flush=True)


def _is_right(device: str | None) -> bool:
    """Shows an input's level, and asks whether it moves with the music."""
    with closing(Microphone(AudioSettings(device=device), (BeatlightError,))) as microphone:
        problem = microphone.first_problem(OPENING_S, lambda: False)
        if problem:
            print(f"  {printable(problem)}")
            return confirm("Keep it anyway?", usual=False)
        print("Play some music.\n")
        meter = in_the_background("meter", partial(_meter, microphone), CLOSING_S)
        with meter if is_terminal(sys.stdout) else nullcontext():
            return confirm("Does the meter move with it?")


def choose_input() -> str | None:
    """Asks what to listen to, and returns a value for `audio.device`."""
    names = [name for name in microphone_names() if name != "default"]
    devices = [None, system_sound.SYSTEM, *names]
    choices = ["The default microphone", "What this computer plays", *names]
    while True:
        device = devices[choose("What should it listen to?", choices)]
        if _is_right(device):
            return device
