"""Runs `beatlight compare`, which scores the tempo methods against known tempi."""

import argparse
import logging
import os
from pathlib import Path

from beatlight.analysis.comparison.references import BEATS, Reference, open_references
from beatlight.analysis.comparison.scores import summarise
from beatlight.analysis.excerpt import Trim
from beatlight.analysis.job import Job, method_settings
from beatlight.analysis.methods import METHOD_NAMES
from beatlight.analysis.methods.bpm_tools import BPM_TOOLS
from beatlight.analysis.paths import find_audio
from beatlight.cli.support import batch
from beatlight.cli.tables import scores as tables
from beatlight.config import find_config, load_config
from beatlight.errors import BeatlightError, UsageError
from beatlight.installing import require

# Excel takes CSV for UTF-8 only if it begins with the mark.
SPREADSHEET_ENCODING = "utf-8-sig"
OUT_NAMES = ("files.csv", "summary.csv", "bland-altman.png")

log = logging.getLogger(__name__)


def _method_names(text: str) -> list[str]:
    """Reads the value of `--methods`, in which `all` stands for beatlight's own five."""
    names: list[str] = []
    for name in text.lower().replace(",", " ").split() or [text]:
        if name not in ("all", *METHOD_NAMES, BPM_TOOLS):
            choices = ", ".join(["all", *METHOD_NAMES, BPM_TOOLS])
            raise argparse.ArgumentTypeError(f'"{name}" is no method; use {choices}')
        names += METHOD_NAMES if name == "all" else [name]
    return names


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER", help="folders or files")
    parser.add_argument(
        "--methods",
        type=_method_names,
        action="extend",
        metavar="NAME,...",
        help=f"of {', '.join(METHOD_NAMES)} and {BPM_TOOLS} (default: all, the first five)",
    )
    parser.add_argument(
        "--reference",
        default=BEATS,
        metavar=f"{BEATS}|{BPM_TOOLS}|CSV",
        help=".beats files beside the audio (the default), the bpm program, or a table of tempi",
    )
    batch.add_arguments(parser)
    parser.add_argument(
        "--only-in-range", action="store_true", help="leave out files known to be outside --bpm"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help=f"write {', '.join(OUT_NAMES)}")


def run(arguments: argparse.Namespace) -> int:
    """Scores each method on each file, and prints a line a file and then a summary."""
    if arguments.only_in_range and (not arguments.bpm or arguments.reference == BPM_TOOLS):
        raise UsageError("--only-in-range needs --bpm, and a reference of .beats files or CSV")
    config = load_config(find_config(arguments.config))
    names = list(dict.fromkeys(arguments.methods or METHOD_NAMES))
    wanted = [*names, BPM_TOOLS] if arguments.reference == BPM_TOOLS else names
    methods = {name: method_settings(name, config, arguments.bpm) for name in wanted}
    if arguments.out:
        _prepare_out(arguments.out, arguments.reference)
    work, trim = batch.Batch(), Trim(arguments.start, arguments.seconds)
    references = _references(arguments, trim, work)

    files: dict[Path, tables.Scores] = {}
    jobs = [Job(file, methods, trim) for file in references]
    for job, result in work.results(jobs, arguments.jobs):
        reference = references[job.path]
        tried = {name: reference.score(result, name, trim) for name in names}
        scores = {name: score for name, score in tried.items() if score}
        if not scores:
            log.warning("%s: left out, being too short or silent for %s", job.path, BPM_TOOLS)
            continue
        if not files:
            print(tables.file_header(names))
        print(tables.file_line(job.path, scores))
        files[job.path] = scores
    if not files:
        return 1
    _sum_up(files, names, arguments, work)
    return work.exit_status


def _prepare_out(folder: Path, reference: str) -> None:
    """Makes the folder of `--out`, and checks that writing there spares the reference."""
    require("Matplotlib", "--out")
    if os.path.realpath(reference) in (os.path.realpath(folder / name) for name in OUT_NAMES):
        raise UsageError(f"--out {folder} would overwrite the reference; name another folder")
    batch.make_folder("--out", folder)


def _references(
    arguments: argparse.Namespace, trim: Trim, work: batch.Batch
) -> dict[Path, Reference]:
    """Returns the known tempo of each file to compare on. The log tells of those left out."""
    files, problems = find_audio(arguments.paths)
    look_up = open_references(arguments.reference, files, trim)
    work.fail(*problems)
    known, unknown = {}, []
    for file in files:
        try:
            if not os.path.exists(file):
                raise BeatlightError(f"{file}: No such file or directory; check the path")
            reference = look_up(file)
            if reference:
                known[file] = reference
            else:
                unknown.append(file)
        except BeatlightError as error:
            work.fail(error)
    advice = f"list it in {arguments.reference}, saved as UTF-8"
    if arguments.reference == BEATS:
        advice = f"put a .beats file beside it, or use --reference with {BPM_TOOLS} or a CSV file"
    if unknown:
        more = f" (and {len(unknown) - 1} more)" if unknown[1:] else ""
        log.warning("%s%s: left out, having no known tempo; %s", unknown[0], more, advice)
    if arguments.only_in_range and known:
        low, high = arguments.bpm
        # Rounded, because a tempo of exactly 150 can come out of its beats as 150.003.
        known = {file: it for file, it in known.items() if low <= round(it.bpm or 0, 1) <= high}
        if not known:
            raise BeatlightError(f"no file is known to be in {low:g}-{high:g} BPM; widen --bpm")
    return known


def _sum_up(
    files: dict[Path, tables.Scores],
    names: list[str],
    arguments: argparse.Namespace,
    work: batch.Batch,
) -> None:
    """Prints the summary, and writes the files of `--out`."""
    by_method = {name: [scores[name] for scores in files.values()] for name in names}
    summaries = {name: summarise(scores) for name, scores in by_method.items()}
    print("\n* is more than 4% off. Differences are absolute, in BPM or percent.\n")
    print(tables.summary_table(summaries))
    if arguments.out:
        from beatlight.analysis.plots.bland_altman import draw_bland_altman

        files_path, summary_path, plot_path = (arguments.out / name for name in OUT_NAMES)
        work.write(files_path, tables.files_csv(files), SPREADSHEET_ENCODING)
        work.write(summary_path, tables.summary_csv(summaries), SPREADSHEET_ENCODING)
        reference = "the known beats" if arguments.reference == BEATS else arguments.reference
        draw_bland_altman(plot_path, by_method, reference)
