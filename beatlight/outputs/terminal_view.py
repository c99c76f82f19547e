"""Draws a frame as lines of text."""

import numpy as np
from numpy.typing import NDArray

from beatlight.strip import Pixels
from beatlight.tracking import BeatState
from beatlight.tracking.state import Bank

RESET, BOLD, DIM = "\x1b[0m", "\x1b[1m", "\x1b[2m"
GREEN, RED, YELLOW = "\x1b[32m", "\x1b[31m", "\x1b[33m"
BLOCKS, PLAIN_BLOCKS = " ▁▂▃▄▅▆▇█", " ..--==##"
CHART_ROWS = 3
METER_CELLS, METER_FLOOR_DB = 10, -70
WIDEST_LED_CELLS = 4
# LED bytes are linear in light and a screen's are not.
_TO_SCREEN = np.round(255 * np.linspace(0, 1, 256) ** (1 / 2.2)).astype(int)
# A terminal of 256 colours has a cube of six levels each of red, green and blue.
_TO_CUBE = abs(_TO_SCREEN[:, None] - [0, 95, 135, 175, 215, 255]).argmin(axis=1)


def _fitted(values: NDArray[np.generic], cells: int) -> NDArray[np.float64]:
    """Stretches or squeezes rows; where several share a cell, the brightest wins."""
    starts = np.arange(cells) * len(values) // cells
    return np.asarray(np.maximum.reduceat(values, starts), float)


def strip_line(pixels: Pixels, width: int, true_colour: bool) -> str:
    light = pixels[:, :3] + pixels[:, 3:].sum(axis=1, keepdims=True)
    cells = _fitted(light, min(width, WIDEST_LED_CELLS * len(pixels))).clip(0, 255).astype(int)
    if true_colour:
        colours = [f"2;{r};{g};{b}" for r, g, b in _TO_SCREEN[cells].tolist()]
    else:
        colours = [f"5;{number}" for number in (16 + _TO_CUBE[cells] @ [36, 6, 1]).tolist()]
    return "".join(f"\x1b[48;{colour}m " for colour in colours) + RESET


def plain_status(state: BeatState) -> str:
    tempo = (
        f"{state.bpm:5.1f} BPM  locked  confidence {state.confidence:.2f}"
        if state.locked
        else "listening"
    )
    return (
        f"{state.time:7.1f} s  {tempo}  input {state.level_db:.0f} dB"
        + "  clipping" * state.clipping
    )


def status_line(state: BeatState, width: int, blocks: str) -> str:
    lit = round(METER_CELLS * min(max(1 - state.level_db / METER_FLOOR_DB, 0), 1))
    bar = " ".join(
        str(n) if state.locked and n == state.position else "." for n in range(1, state.meter + 1)
    )
    parts = [
        (BOLD, f"{state.bpm:5.1f} BPM" if state.locked else "  --- BPM"),
        (GREEN, "locked   ") if state.locked else (YELLOW, "listening"),
        (RED, "clipping") if state.clipping else ("", f"{state.level_db:5.0f} dB"),
        (RED if state.clipping else GREEN, blocks[-1] * lit + blocks[1] * (METER_CELLS - lit)),
        (BOLD, bar),
    ]
    while len(parts) > 1 and sum(len(text) + 2 for _, text in parts) - 2 > width:
        parts.pop()
    return "  ".join(style + text[:width] + RESET for style, text in parts)


def chart_lines(bank: Bank, width: int, blocks: str) -> list[str]:
    if not len(bank.bpm):
        return [""] * (CHART_ROWS + 1)
    count = len(bank.bpm)
    cells = min(width, count * min(max(width // count, 1), 2))
    # A floor under the scale keeps noise from looking like a beat.
    heights = _fitted(bank.amplitudes, cells) / max(bank.amplitudes.max(), 0.3) * CHART_ROWS
    lines = []
    for row in reversed(range(CHART_ROWS)):
        eighths = np.round(8 * (heights - row)).clip(0 if row else 1, 8).astype(int)
        lines.append("\x1b[34m" + "".join(blocks[eighth] for eighth in eighths) + RESET)
    low, high = f"{bank.bpm[0]:g}", f"{bank.bpm[-1]:g} BPM"
    return [*lines, DIM + (low + " " + high.rjust(max(cells - len(low) - 1, 0)))[:width] + RESET]
