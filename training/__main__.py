"""Trains the accent network on a folder of music with `.beats` files."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # rendering already has a process on every core

import torch

from training.accompaniments import SOUND_FONTS
from training.batches import Batch, Batches
from training.clips import audio_files, collection, labelled_files
from training.excerpts import SHARES, Excerpts
from training.export import export, restore
from training.fit import CONTINUING_RATE, LEARNING_RATE, fit, mean_losses
from training.model import Model
from training.pools import Sources, load_pools

SHIPPED_WEIGHTS = Path(__file__).parents[1] / "beatlight" / "tracking" / "onsets" / "accent.npz"
PROGRAMS = ("espeak-ng", "mma", "fluidsynth")
# With --hold-out, one in this many noises and rooms is kept out of training too.
HELD_OUT_EVERY = 6
CHECK_VARIATIONS, CHECK_BATCHES = 2, 24


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-beat", type=Path, help="a folder of talk and noise")
    parser.add_argument("--rooms", type=Path, help="a folder of room responses")
    parser.add_argument(
        "--hold-out", default="", metavar="NAME,...", help="collections to keep for checking"
    )
    parser.add_argument(
        "--output", type=Path, default=SHIPPED_WEIGHTS, help="default: the package's weights"
    )
    parser.add_argument(
        "--cache", type=Path, default=Path(tempfile.gettempdir(), "beatlight-bands")
    )
    parser.add_argument(
        "--continue", dest="continues", action="store_true", help="start from the package's weights"
    )
    parser.add_argument("--steps", type=int, default=14_500)
    parser.add_argument("--variations", type=int, default=7, help="renderings of each recording")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def _split(arguments: argparse.Namespace) -> tuple[Sources, Sources]:
    """What is trained on, and what is held out."""
    music = labelled_files(arguments.folder)
    noises, rooms = (audio_files(it) if it else [] for it in (arguments.no_beat, arguments.rooms))
    names = set(arguments.hold_out.replace(",", " ").split())
    if unknown := names - set(map(collection, music)):
        raise ValueError(f"no file's name begins with {unknown.pop()}_; check --hold-out")
    held = {file for file in music if collection(file) in names}
    if held:
        held |= {*noises[::HELD_OUT_EVERY], *rooms[::HELD_OUT_EVERY]}

    def sources(is_held: bool, variations: int) -> Sources:
        kept = [tuple(it for it in of if (it in held) == is_held) for of in (music, noises, rooms)]
        return Sources(kept[0], kept[1], kept[2], variations, arguments.seed)

    return sources(False, arguments.variations), sources(True, CHECK_VARIATIONS)


def _held_out_losses(model: Model, checks: list[Batch]) -> str:
    losses = mean_losses(model, checks) if checks else {}
    return "".join(f", held-out {name} {loss:.4f}" for name, loss in losses.items())


def _train(arguments: argparse.Namespace) -> None:
    trained, held = _split(arguments)
    if not trained.music:
        raise ValueError(f"{arguments.folder} holds no audio with a .beats file beside it")
    batches = Batches(Excerpts(load_pools(trained, arguments.cache, list(SHARES))), arguments.seed)
    checks = []
    if held.music:
        pools = load_pools(held, arguments.cache, ["recordings", "noises"])
        held_batches = Batches(Excerpts(pools), arguments.seed + 1)
        checks = [held_batches.draw() for _ in range(CHECK_BATCHES)]

    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)  # the layers are too small to share out
    torch.set_flush_denormal(True)
    model = Model()
    if arguments.continues:
        stored = restore(SHIPPED_WEIGHTS)
        model.load_state_dict({name: torch.tensor(each) for name, each in stored.items()})
    if checks:
        print(f"at the start{_held_out_losses(model, checks)}", flush=True)
    rate = CONTINUING_RATE if arguments.continues else LEARNING_RATE
    for step, loss in fit(model, batches, arguments.steps, rate):
        print(f"step {step}: accent loss {loss:.4f}{_held_out_losses(model, checks)}", flush=True)
        # Each time, so that an interrupted run still leaves something.
        export({name: each.numpy() for name, each in model.state_dict().items()}, arguments.output)


def main() -> None:
    parser = _parser()
    arguments = parser.parse_args()
    if not all(map(shutil.which, PROGRAMS)) or not all(font.exists() for font in SOUND_FONTS):
        packages = " ".join([*PROGRAMS, "fluid-soundfont-gm", "timgm6mb-soundfont"])
        parser.error(f"some sounds cannot be synthesised; run: sudo apt install {packages}")
    try:
        _train(arguments)
    except ValueError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
