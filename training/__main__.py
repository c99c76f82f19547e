"""Trains the accent network on a folder of music with `.beats` files."""

import argparse
import shutil
from pathlib import Path

import numpy as np
import torch

from training import speech
from training.batches import Batches
from training.clips import is_held_out, labelled_files, read_clip
from training.examples import Renderer
from training.export import export
from training.fit import accent_loss, fit
from training.model import Model

SHIPPED_WEIGHTS = Path(__file__).parents[1] / "beatlight" / "tracking" / "onsets" / "accent.npz"
# Of each batch: recordings, synthesised songs, and sound with no beat.
SHARES = (0.6, 0.22, 0.18)
# Synthesised songs and beatless scenes, for each variation of the recordings.
GROOVES_PER_VARIATION = 60
SCENES_PER_VARIATION = 90


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--output", type=Path, default=SHIPPED_WEIGHTS, help="default: the package's weights"
    )
    parser.add_argument("--steps", type=int, default=22_000)
    parser.add_argument("--variations", type=int, default=20, help="renderings of each recording")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--hold-out", action="store_true", help="keep one artist in ten for checking"
    )
    parser.add_argument(
        "--bfloat16", action="store_true", help="twice as fast where the CPU has it"
    )
    arguments = parser.parse_args()
    if not shutil.which("espeak-ng"):
        parser.error("espeak-ng is needed to make talk; install it")
    files = labelled_files(arguments.folder)
    held_files = [file for file in files if arguments.hold_out and is_held_out(file)]
    try:
        clips = [read_clip(file) for file in files if file not in held_files]
        held_clips = [read_clip(file) for file in held_files]
    except ValueError as error:
        parser.error(str(error))
    if not clips:
        parser.error(f"{arguments.folder} holds no audio with a .beats file beside it")

    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)  # the layers are too small to share out
    torch.set_flush_denormal(True)
    print(f"rendering {len(clips)} recordings {arguments.variations} times", flush=True)
    renderer = Renderer(
        clips, speech.sentences(np.random.default_rng(arguments.seed)), arguments.seed
    )
    pools = [
        list(renderer.recordings(clips, arguments.variations)),
        list(renderer.grooves(GROOVES_PER_VARIATION * arguments.variations)),
        list(renderer.beatless(SCENES_PER_VARIATION * arguments.variations)),
    ]
    held = Batches([(1, list(renderer.recordings(held_clips, 4)))], arguments.seed)
    checks = [held.draw() for _ in range(12 if held_clips else 0)]

    model, batches = Model(), Batches(list(zip(SHARES, pools, strict=True)), arguments.seed)
    for step, loss in fit(model, batches, arguments.steps, arguments.bfloat16):
        checked = f", held out {accent_loss(model, checks):.4f}" if checks else ""
        print(f"step {step}: accent loss {loss:.4f}{checked}", flush=True)
        export(model, arguments.output)  # an interrupted run still leaves something
    export(model, arguments.output)


if __name__ == "__main__":
    main()
