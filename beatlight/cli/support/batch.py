"""Holds what `analyze` and `compare` share: options, a progress bar, and writing results."""

import argparse
import logging
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from beatlight.analysis.excerpt import Trim
from beatlight.analysis.job import Job, Result
from beatlight.analysis.workers import run_jobs
from beatlight.cli.support import options
from beatlight.errors import BeatlightError, UsageError
from beatlight.terminals import is_terminal

BAR_FORMAT = "{percentage:3.0f}% |{bar}| {desc}, {remaining} left"

log = logging.getLogger(__name__)


def _process_count(text: str) -> int:
    """Reads the value of `--jobs`."""
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f'"{text}" is not allowed; use a whole number from 1')


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_config(parser)
    options.add_bpm(parser)
    for flag, default, text in zip(
        ("--start", "--seconds"),
        Trim(),
        ("skip this many seconds of each file", "hear only this many seconds"),
        strict=True,
    ):
        parser.add_argument(flag, type=options.seconds, default=default, metavar="S", help=text)
    parser.add_argument(
        "--jobs", type=_process_count, metavar="N", help="files at once (default: one a core)"
    )


def make_folder(flag: str, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(
            f"{flag} {folder}: {error.strerror}; name a folder that can be written"
        ) from None


class Batch:
    """Logs each thing that fails, goes on with the rest, and remembers the exit status."""

    def __init__(self) -> None:
        self.exit_status = 0

    def fail(self, *problems: BeatlightError) -> None:
        """Logs these problems, and makes the exit status 1."""
        for problem in problems:
            log.error("%s", problem)
            self.exit_status = 1

    def write(self, path: Path, lines: Iterable[str], encoding: str = "utf-8") -> None:
        """Writes a file of results. If that fails, it is logged and the work goes on."""
        try:
            with path.open("w", encoding=encoding, newline="") as file:
                file.writelines(lines)
        except OSError as error:
            self.fail(BeatlightError(f"{path}: {error.strerror}; choose another folder"))

    def results(self, jobs: Sequence[Job], workers: int | None) -> Iterator[tuple[Job, Result]]:
        """Runs the jobs under a progress bar, and yields each that succeeds with its result.

        The bar is off the screen while the caller has a result, so it may print.
        """
        bar = tqdm(
            total=len(jobs),
            desc=f"0 of {len(jobs)} files",
            bar_format=BAR_FORMAT,
            leave=False,
            miniters=0,
            smoothing=0,
            dynamic_ncols=True,
            disable=not is_terminal(sys.stderr),
        )

        def show(done: float) -> None:
            bar.update(min(done, len(jobs) - 1e-9) - bar.n)  # rounding must not pass the total

        with bar, closing(run_jobs(jobs, workers, show)) as outcomes:
            for number, (outcome, job) in enumerate(zip(outcomes, jobs, strict=True), 1):
                bar.clear()
                if isinstance(outcome, Result):
                    if outcome.fault:
                        log.warning("%s", outcome.fault)
                    yield job, outcome
                    sys.stdout.flush()
                else:
                    self.fail(outcome)
                bar.set_description_str(f"{number} of {len(jobs)} files")
