"""Trains the accent network on labelled music, and on sounds that it makes up."""

import argparse
import os
import pickle
import shutil
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # rendering already has a process on every core

import torch

from training import doubling, review, sources
from training.batches import Batch, Batches
from training.excerpts import SHARES, Excerpts
from training.export import export, restore
from training.fit import CONTINUING_RATE, LEARNING_RATE, Trainer, mean_losses
from training.model import Model
from training.played import game_scores, studio
from training.pools import Plan, Pools, cache_folder, load_pools

SHIPPED_WEIGHTS = Path(__file__).parents[1] / "beatlight" / "tracking" / "onsets" / "accent.npz"
STEPS, VARIATIONS = 22_000, 6
# A new network corrects the labels after this share of the steps, and a trained one at once.
REVIEW_SHARE = 0.4
PROGRAMS = ("espeak-ng", "mma")
CHECK_VARIATIONS, CHECK_BATCHES = 1, 24


def _parser() -> argparse.ArgumentParser:
    parser = sources.parser("training", __doc__)
    parser.add_argument(
        "--output", type=Path, default=SHIPPED_WEIGHTS, help="default: the package's weights"
    )
    parser.add_argument(
        "--continue", dest="continues", action="store_true", help="start from the package's weights"
    )
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument(
        "--variations", type=int, default=VARIATIONS, help="renderings of each recording"
    )
    parser.add_argument("--seed", type=int, default=0)
    return parser


def _checks(held_out: sources.Sources, arguments: argparse.Namespace) -> list[Batch]:
    """Returns batches of held-out sound, if there is any."""
    if not held_out.music:
        return []
    plan = Plan(held_out, CHECK_VARIATIONS, arguments.seed)
    pools = load_pools(plan, arguments.cache, ["recordings", "noises"])
    batches = Batches(Excerpts(pools), arguments.seed + 1)
    return [batches.draw() for _ in range(CHECK_BATCHES)]


def _trainer(arguments: argparse.Namespace, folder: Path) -> Trainer:
    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)  # the layers are too small to share out
    torch.set_flush_denormal(True)
    model, rate = Model(), LEARNING_RATE
    if arguments.continues:
        stored = restore(SHIPPED_WEIGHTS)
        model.load_state_dict({name: torch.tensor(each) for name, each in stored.items()})
        rate = CONTINUING_RATE
    checkpoint = folder / f"accent-{arguments.steps}-{rate}.pt"
    return Trainer(model, arguments.steps, rate, arguments.seed, checkpoint)


def _reviewed(pools: Pools, trainer: Trainer) -> Pools:
    """Returns the pools with corrected labels. The opinions are kept for a run that is resumed."""
    file = trainer.checkpoint.with_suffix(".review")
    if not file.exists():
        file.write_bytes(pickle.dumps(review.opinions(trainer.model, pools["recordings"])))
    before = pools["recordings"]
    corrected = review.corrected(before, pickle.loads(file.read_bytes()))
    after = doubling.halved(corrected, pools["styles"] + pools["jams"] + pools["scores"])
    for name, examples in ("before", before), ("after", after):
        with_bars = {each.file for each in examples if each.positions is not None}
        files = {each.file for each in examples}
        print(f"{name} the review: {len(files)} recordings, {len(with_bars)} with bars")
    return pools | {"recordings": after}


def _train_until(step: float, trainer: Trainer, pools: Pools, checks: list[Batch]) -> None:
    excerpts = Excerpts(pools)
    while trainer.step < step:
        loss = trainer.train_a_round(excerpts)
        losses = mean_losses(trainer.model, checks) if checks else {}
        held = "".join(f", held-out {name} {each:.4f}" for name, each in losses.items())
        print(f"step {trainer.step}: accent loss {loss:.4f}{held}", flush=True)


def _train(arguments: argparse.Namespace) -> None:
    files = [*studio.GENERAL_FONTS, *studio.KIT_FONTS, *game_scores.PLACES]
    if not all(map(shutil.which, PROGRAMS)) or not all(file.exists() for file in files):
        raise ValueError("some sounds cannot be made; install the packages in docs/training.md")
    trained, held_out = sources.split(arguments)
    if not trained.music:
        raise ValueError("all of the music is held out; name fewer collections in --hold-out")
    plan = Plan(trained, arguments.variations, arguments.seed)
    pools = load_pools(plan, arguments.cache, list(SHARES))
    checks = _checks(held_out, arguments)
    trainer = _trainer(arguments, cache_folder(plan, arguments.cache))
    if not arguments.continues:
        _train_until(REVIEW_SHARE * arguments.steps, trainer, pools, checks)
    _train_until(arguments.steps, trainer, _reviewed(pools, trainer), checks)
    weights = {name: each.numpy() for name, each in trainer.model.state_dict().items()}
    if arguments.continues:  # the mean of the start and the end does better than the end alone
        weights = {name: (it + weights[name]) / 2 for name, it in restore(SHIPPED_WEIGHTS).items()}
    export(weights, arguments.output)


if __name__ == "__main__":
    sources.run(_parser(), _train)
