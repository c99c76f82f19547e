"""Draws a frame as lines of text."""

import numpy as np
from numpy.typing import NDArray

from beatlight.lights import Pixels
from beatlight.lights.view import TO_SCREEN
from beatlight.tracking import BeatState
from beatlight.tracking.resonators import SEARCHED_BPM

RESET, BOLD = "\x1b[0m", "\x1b[1m"
GREEN, RED, YELLOW = "\x1b[32m", "\x1b[31m", "\x1b[33m"
BLUE, GREY = "\x1b[34m", "\x1b[90m"
SECTION_STYLES = {"groove": GREEN, "break": BLUE, "build": YELLOW, "drop": BOLD + RED}
BLOCKS, PLAIN_BLOCKS = " ▁▂▃▄▅▆▇█", " ..--==##"
CHART_ROWS = 3
METER_CELLS, METER_FLOOR_DB = 10, -70
WIDEST_LED_CELLS = 4
# A terminal of 256 colours has a cube of six levels each of red, green and blue.
_TO_CUBE = abs(np.arange(256)[:, None] - [0, 95, 135, 175, 215, 255]).argmin(axis=1)


def _fitted(values: NDArray[np.generic], cells: int) -> NDArray[np.float64]:
    """Stretches or squeezes rows; where several share a cell, the brightest wins."""
    starts = np.arange(cells) * len(values) // cells
    return np.asarray(np.maximum.reduceat(values, starts), float)


def colour_codes(colours: Pixels, true_colour: bool) -> list[str]:
    """Returns what follows 38 or 48 in an escape sequence, for each of a screen's colours."""
    if true_colour:
        return [f"2;{r};{g};{b}" for r, g, b in colours.tolist()]
    return [f"5;{number}" for number in (16 + _TO_CUBE[colours] @ [36, 6, 1]).tolist()]


def screen_line(colours: Pixels, width: int, true_colour: bool) -> str:
    """Returns a line of coloured cells for a row of a screen's colours."""
    cells = _fitted(colours, min(width, WIDEST_LED_CELLS * len(colours))).astype(np.uint8)
    return "".join(f"\x1b[48;{code}m " for code in colour_codes(cells, true_colour)) + RESET


def strip_line(pixels: Pixels, width: int, true_colour: bool) -> str:
    """Returns a line of coloured cells for a strip's pixels."""
    light = pixels[:, :3] + pixels[:, 3:].sum(axis=1, keepdims=True)
    return screen_line(TO_SCREEN.take(light.astype(np.intp), mode="clip"), width, true_colour)


def _why_idle(state: BeatState) -> str:
    return f"{state.outside_bpm:.0f} BPM is out of range" if state.outside_bpm else "listening"


def plain_status(state: BeatState) -> str:
    """Returns the tempo and the level as a line with no colours, for a log."""
    tempo = (
        f"{state.bpm:5.1f} BPM  locked  confidence {state.confidence:.2f}"
        if state.locked
        else _why_idle(state)
    )
    return (
        f"{state.time:7.1f} s  {tempo}  input {state.level_db:.0f} dB"
        + f"  {state.section}" * state.locked
        + "  clipping" * state.clipping
    )


def status_line(state: BeatState, width: int, blocks: str) -> str:
    """Returns the tempo, the level, the beat and the section, or as many of them as fit."""
    lit = round(METER_CELLS * min(max(1 - state.level_db / METER_FLOOR_DB, 0), 1))
    bar = " ".join(
        str(n) if state.locked and n == state.position else "." for n in range(1, state.meter + 1)
    )
    parts = [
        (BOLD, f"{state.bpm:5.1f} BPM" if state.locked else "  --- BPM"),
        (GREEN, "locked   ") if state.locked else (YELLOW, _why_idle(state)),
        (RED, "clipping") if state.clipping else ("", f"{state.level_db:5.0f} dB"),
        (RED if state.clipping else GREEN, blocks[-1] * lit + blocks[1] * (METER_CELLS - lit)),
        (BOLD, bar),
        (SECTION_STYLES[state.section], state.section if state.locked else ""),
    ]
    while len(parts) > 1 and sum(len(text) + 2 for _, text in parts) - 2 > width:
        parts.pop()
    return "  ".join(style + text[:width] + RESET for style, text in parts)


def _axis(marks: list[tuple[int, str]], cells: int) -> str:
    """Returns a line with each text at its cell. One that would touch another is left out."""
    line = " " * cells
    for cell, text in marks:
        start = min(max(cell, 0), cells - len(text))
        if start >= 0 and not line[max(start - 1, 0) : start + len(text) + 1].strip():
            line = line[:start] + text + line[start + len(text) :]
    return line


def chart_lines(state: BeatState, width: int, blocks: str) -> list[str]:
    """Draws the resonators, with the home range in blue and the pulse marked below them."""
    bank = state.bank
    if not len(bank.bpm):
        return [""] * (CHART_ROWS + 1)
    cells = min(width, len(bank.bpm))

    def cell_of(bpm: float) -> int:
        return int(np.searchsorted(bank.bpm[:-1], bpm)) * cells // len(bank.bpm)

    low, high = bank.bpm[bank.home][[0, -1]]
    first, last = cell_of(low), cell_of(high) + 1
    # A floor under the scale keeps noise from looking like a beat.
    heights = _fitted(bank.amplitudes, cells) / max(bank.amplitudes.max(), 0.3) * CHART_ROWS
    lines = []
    for row in reversed(range(CHART_ROWS)):
        eighths = np.round(8 * (heights - row)).clip(0 if row else 1, 8).astype(int)
        bars = "".join(blocks[eighth] for eighth in eighths)
        lines.append(f"{GREY}{bars[:first]}{BLUE}{bars[first:last]}{GREY}{bars[last:]}{RESET}")
    pulse_bpm = state.bpm if state.locked else state.outside_bpm
    marks = [(cell_of(pulse_bpm), f"^{pulse_bpm:.0f}")] if pulse_bpm else []
    marks += [(cell_of(bpm), f"{bpm:.0f}") for bpm in (low, high, *SEARCHED_BPM)]
    return [*lines, _axis(marks, cells)]
