"""`terminal`: the simulated lights, or plain status lines when there is no terminal."""

import errno
import math
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Literal

from msgspec import Meta

from beatlight.errors import printable
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.outputs.terminal import view
from beatlight.outputs.terminal.shapes import ShapeLines
from beatlight.terminals import is_screen

HIDE_CURSOR, SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"
ERASE_BELOW, ERASE_RIGHT = "\x1b[J", "\x1b[K"
STATUS_EVERY_S = 1.0
USUAL_SIZE = (80, 24)
FEWEST_ROWS = 2  # the strip and the tempo


class TerminalSettings(OutputSettings, frozen=True, kw_only=True, tag="terminal"):
    """The simulated lights in the terminal."""

    stream: Annotated[Literal["stdout", "stderr"], Meta(description="Where to draw")] = "stdout"


class Terminal(Output[TerminalSettings]):
    """Draws the lights and the tracker's state, or prints a line a second into a pipe."""

    shows_room = True
    footer: Callable[[], list[str]] = list  # more lines for a screen
    rows_to_keep: Callable[[], int] = int  # of the text above, such as a QR code
    _shapes: tuple[object, ShapeLines] | None = None  # and what they were laid out for
    _is_screen = False
    _next_status_s = -math.inf

    def open(self) -> None:
        self._stream = getattr(sys, self.settings.stream)
        self._is_screen = is_screen(self._stream)
        self._blocks = view.BLOCKS if "utf" in self._stream.encoding.lower() else view.PLAIN_BLOCKS
        promised = os.environ.get("COLORTERM", "").lower() in ("truecolor", "24bit")
        self._true_colour = promised or sys.platform == "win32"  # which has it, and does not say
        if self._is_screen and sys.platform == "win32":
            os.system("")  # has the side effect of switching escape sequences on

    def send(self, frame: Frame) -> None:
        if self._is_screen:
            self._draw(frame)
        elif frame.state.time >= self._next_status_s:
            self._next_status_s = math.floor(frame.state.time) + STATUS_EVERY_S
            self._write(view.plain_status(frame.state) + "\n")

    def is_unread(self, error: OSError) -> bool:
        return error.errno in (errno.EPIPE, errno.EBADF)

    def close(self) -> None:
        if self._is_screen:
            with suppress(OSError):
                self._write("\r" + view.RESET + ERASE_BELOW + SHOW_CURSOR)

    def _draw(self, frame: Frame) -> None:
        """Draws a frame and its footer over the last one, cut to the window's size."""
        size = os.get_terminal_size(self._stream.fileno())
        columns, rows = size if all(size) else USUAL_SIZE
        rows_left = rows - self.rows_to_keep()
        if rows_left >= FEWEST_ROWS:
            rows = rows_left
        width = max(columns - 1, 1)  # writing to the last column makes some terminals wrap
        footer = [printable(line)[:width] for line in self.footer()]
        lines = self._lines(frame, width, rows - len(footer)) + footer
        lines = lines[:rows]
        # The cursor goes back to the top, so a log line takes that row and pushes the view down.
        back_to_top = "\r" + "\x1b[A" * (len(lines) - 1)
        self._write(HIDE_CURSOR + (ERASE_RIGHT + "\n").join(lines) + ERASE_BELOW + back_to_top)

    def _lines(self, frame: Frame, width: int, rows: int) -> list[str]:
        """Returns the lines of one frame, with as much as fits in this many rows."""
        status = view.status_line(frame.state, width, self._blocks)
        chart = view.chart_lines(frame.state, width, self._blocks)
        below = ["", status, "", *chart]
        if shapes := self._shape_lines(frame, width, rows - 1):  # the chart gives way to them
            return shapes + (below if len(shapes) + len(below) <= rows else [status])
        strip = view.strip_line(frame.pixels, width, self._true_colour)
        return [strip, strip, *below] if 2 + len(below) <= rows else [strip, status]

    def _shape_lines(self, frame: Frame, width: int, rows: int) -> list[str]:
        """Returns no lines for a lone light that is only strips, or for a part of a chain."""
        room = [hanging for hanging, _ in frame.room]
        is_plain = len(room) == 1 and all(segment.is_strip for segment in room[0].segments)
        if rows < 1 or not room or is_plain:
            return []
        if not self._shapes or self._shapes[0] != (room, width, rows):
            self._shapes = (room, width, rows), ShapeLines(room, width, rows)
        frames = [pixels for _, pixels in frame.room]
        return self._shapes[1].lines(frames, self._true_colour, self._blocks == view.BLOCKS)

    def _write(self, text: str) -> None:
        if sys.platform == "win32":  # only Python's own stream speaks Unicode to the console
            print(text, end="", file=self._stream, flush=True)
            return
        # Unbuffered: a write that is stuck must not hold a lock that the exit needs.
        data = text.encode()
        while data:
            data = data[os.write(self._stream.fileno(), data) :]


class StatusDisplay(Terminal):
    """Draws only the tempo and the level, for when the light goes somewhere else."""

    shows_room, wanted_fps = False, 10

    def _lines(self, frame: Frame, width: int, rows: int) -> list[str]:
        return [view.status_line(frame.state, width, self._blocks)]
