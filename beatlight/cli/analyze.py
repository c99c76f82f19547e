"""`beatlight analyze`"""

import argparse
import json
import statistics
from pathlib import Path

from beatlight.audio.file import AudioFile, mono_blocks
from beatlight.cli import options
from beatlight.config import find_config, load_config
from beatlight.errors import printable
from beatlight.tracking import BeatTracker


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="audio files")
    options.add_config(parser)
    options.add_bpm(parser)
    parser.add_argument("--json", action="store_true", help="print a line of JSON a file")
    parser.add_argument(
        "--beats-dir", type=Path, metavar="DIR", help="write each file's beats here"
    )


def run(arguments: argparse.Namespace) -> int:
    config = options.with_bpm(load_config(find_config(arguments.config)), arguments.bpm)
    for path in arguments.paths:
        with AudioFile(path) as file:
            tracker = BeatTracker(file.sample_rate, config.tempo)
            beats = [
                beat for block in mono_blocks(file, 1 << 16) for beat in tracker.process(block)
            ]
        bpm = round(statistics.median(beat.bpm for beat in beats), 2) if beats else None
        print(
            json.dumps({"file": str(path), "bpm": bpm})
            if arguments.json
            else f"{bpm or 'no beat'}\t{printable(path)}"
        )
        if arguments.beats_dir:
            arguments.beats_dir.mkdir(parents=True, exist_ok=True)
            lines = "".join(f"{beat.time:.4f}\t{beat.position}\n" for beat in beats)
            (arguments.beats_dir / f"{path.stem}.beats").write_text(lines)
    return 0
