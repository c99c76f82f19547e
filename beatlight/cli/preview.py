"""Runs `beatlight preview`, which draws the show for a recording as a PNG or a GIF."""

import argparse
import logging
from collections.abc import Iterator
from contextlib import closing
from importlib import import_module
from io import BytesIO
from pathlib import Path

from beatlight.audio.inputs import DEMO, open_recording
from beatlight.cli.support import options
from beatlight.config import find_config, load_config
from beatlight.errors import BeatlightError, UsageError
from beatlight.installing import pip_command
from beatlight.preview.frames import PreviewFrame, play

# Each is a module of `beatlight.preview`, with `draw`, `USUAL_S` and `LONGEST_S`.
FORMATS = {".png": "timeline", ".gif": "animation"}
DEMO_S = 40  # it loops for ever
LATEST_START_S, LATEST_DEMO_START_S = 24 * 3600, 600

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", metavar="AUDIO", help="an audio file, or demo")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="a .png of the strip against time, or an animated .gif",
    )
    options.add_config(parser)
    options.add_bpm(parser)
    options.add_effect(parser)
    parser.add_argument(
        "--start", type=options.seconds, default=0, metavar="S", help="draw from this second on"
    )
    parser.add_argument(
        "--seconds",
        type=options.seconds,
        metavar="S",
        help="how much to draw (default: 10 for a GIF, up to 600 for a PNG)",
    )


def _between(
    every: Iterator[PreviewFrame], start_s: float, seconds: float, name: str
) -> Iterator[PreviewFrame]:
    """Yields the frames from `start_s` on, for this long, and always at least one.

    The tracker hears what comes before, so it is locked as it would be live.
    """
    first = next((frame for frame in every if frame.state.time >= start_s), None)
    if first is None:
        raise BeatlightError(f"{name}: no sound from {start_s:g} s on; check the file and --start")
    yield first
    for frame in every:
        if frame.state.time - first.state.time > seconds - 1e-6:
            return
        yield frame


def run(arguments: argparse.Namespace) -> int:
    """Checks the options, plays the recording through the show, and writes the picture."""
    output = arguments.output
    if output.suffix.lower() not in FORMATS:
        raise UsageError(f"-o {output}: not a kind of picture it draws; end it in .png or .gif")
    try:
        painter = import_module(f"beatlight.preview.{FORMATS[output.suffix.lower()]}")
    except ImportError:
        raise BeatlightError(f"preview needs Pillow; run: {pip_command('pillow')}") from None
    seconds = arguments.seconds
    if seconds is None:
        seconds = min(painter.USUAL_S, DEMO_S) if arguments.audio == DEMO else painter.USUAL_S
    if not 0 < seconds <= painter.LONGEST_S:
        allowed = f"use above 0 and up to {painter.LONGEST_S} for a {output.suffix}"
        raise UsageError(f"--seconds {seconds:g} is not allowed; {allowed}")
    latest_start_s = LATEST_DEMO_START_S if arguments.audio == DEMO else LATEST_START_S
    if arguments.start > latest_start_s:
        raise UsageError(f"--start {arguments.start:g} is not allowed; use 0 to {latest_start_s}")
    config = options.with_bpm(load_config(find_config(arguments.config)), arguments.bpm)
    config = options.with_effect(config, arguments.effect)
    picture = BytesIO()  # an earlier picture is not touched until the new one is whole
    with closing(open_recording(arguments.audio)) as recording:
        every = play(recording, config, arguments.start)
        painter.draw(_between(every, arguments.start, seconds, recording.name), config, picture)
        if arguments.seconds is None and arguments.audio != DEMO and next(every, None):
            log.info("drew %g s; choose another part with --start and --seconds", seconds)
    if recording.fault:
        log.warning("%s", recording.fault)
    try:
        output.write_bytes(picture.getvalue())
    except OSError as error:
        problem = f"{output}: {error.strerror}; name a file that can be written"
        raise BeatlightError(problem) from None
    return 0
