"""Runs `beatlight analyze`, which finds the tempo of audio files."""

import argparse
import json
import logging
from collections.abc import Iterator
from pathlib import Path

from beatlight.analysis.estimate import Estimate
from beatlight.analysis.excerpt import Trim
from beatlight.analysis.job import ENOUGH_S, Job, method_settings
from beatlight.analysis.methods import LIVE, METHOD_NAMES
from beatlight.analysis.paths import find_audio, lies_beside_its_audio, result_names
from beatlight.cli.support import batch
from beatlight.cli.tables import estimates
from beatlight.config import find_config, load_config
from beatlight.errors import UsageError
from beatlight.installing import require
from beatlight.show.hints import range_hint

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files and folders")
    parser.add_argument(
        "--method",
        choices=METHOD_NAMES,
        metavar="NAME",
        help=f"{', '.join(METHOD_NAMES)} (default: {LIVE}, the live tracker)",
    )
    batch.add_arguments(parser)
    forms = parser.add_mutually_exclusive_group()
    for form, text in ("json", "print a line of JSON a file"), ("csv", "print CSV"):
        forms.add_argument(f"--{form}", dest="form", action="store_const", const=form, help=text)
    for flag, text in (
        ("--beats-dir", "write the beats that `run` would show, as STEM.beats"),
        ("--events-dir", "write the events that `run` would tell, as STEM.jsonl"),
        ("--plot", "draw what the method saw, as STEM.METHOD.png"),
    ):
        parser.add_argument(flag, type=Path, metavar="DIR", help=text)
    parser.allow_abbrev = False  # or `--events -`, as `run` takes it, would make a folder "-"


def run(arguments: argparse.Namespace) -> int:
    """Analyses each file, prints its tempo, and writes the other results that were asked for."""
    config = load_config(find_config(arguments.config))
    method = arguments.method or config.analysis.method
    wanted = [method, LIVE] if arguments.beats_dir or arguments.events_dir else [method]
    methods = {name: method_settings(name, config, arguments.bpm) for name in wanted}
    if arguments.plot:
        require("Matplotlib", "--plot")
    for flag in "--beats-dir", "--events-dir", "--plot":
        folder = getattr(arguments, flag[2:].replace("-", "_"))
        if folder:
            batch.make_folder(flag, folder)

    files, problems = find_audio(arguments.paths)
    names = dict(zip(files, result_names(files), strict=True))
    if arguments.beats_dir:
        _refuse_to_overwrite_known_beats(arguments.beats_dir, names)
    trim = Trim(arguments.start, arguments.seconds)
    plots = {
        file: arguments.plot and arguments.plot / f"{names[file]}.{method}.png" for file in files
    }
    jobs = [Job(file, methods, trim, bool(arguments.events_dir), plots[file]) for file in files]

    work, form = batch.Batch(), estimates.FORMS[arguments.form or "table"]
    work.fail(*problems)
    header = form.header
    for job, result in work.results(jobs, arguments.jobs):
        fields, name = estimates.record(job, result, method), names[job.path]
        if arguments.beats_dir:
            path = arguments.beats_dir / f"{name}.beats"
            fields["beats_file"] = str(path)
            work.write(path, _beat_lines(result.estimates[LIVE]))
        if arguments.events_dir:
            path = arguments.events_dir / f"{name}.jsonl"
            fields["events_file"] = str(path)
            work.write(path, _event_lines(result.estimates[LIVE]))
        if job.plot:
            fields["plot_file"] = str(job.plot)
        print(header + form.line(fields), end="", flush=True)
        header = ""
        if arguments.form == "csv" and result.is_too_short(method):  # which has no column for it
            log.warning("%s: too short for a tempo; give it %g s or more", job.path, ENOUGH_S)
        outside_bpm = result.estimates[method].outside_bpm
        if outside_bpm:
            log.warning("%s: %s", job.path, range_hint(outside_bpm))
    return work.exit_status


def _refuse_to_overwrite_known_beats(folder: Path, names: dict[Path, str]) -> None:
    """Raises `UsageError` if a `.beats` file beside its audio would be overwritten."""
    for file, name in names.items():
        path = folder / f"{name}.beats"
        if lies_beside_its_audio(path, file):
            raise UsageError(
                f"--beats-dir would overwrite {path}, which `compare` takes for the true beats "
                "of the audio beside it; name another folder"
            )


def _beat_lines(estimate: Estimate) -> Iterator[str]:
    """Returns the lines of a `.beats` file: each beat's time and its place in the bar."""
    return (f"{time_s:.4f}\t{position}\n" for time_s, position in estimate.beats or ())


def _event_lines(estimate: Estimate) -> Iterator[str]:
    """Yields each event as a line of JSON."""
    for time_s, event in estimate.events:
        yield json.dumps(json.loads(event) | {"time": round(time_s, 4)}) + "\n"
