"""The training loop."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch.utils.data import DataLoader, IterableDataset

from training.batches import Batch, Batches
from training.excerpts import Excerpts
from training.model import Memory, Model, losses
from training.muon import Muon

LEARNING_RATE = 0.003
# Enough to learn new kinds of sound, without unlearning the rest.
CONTINUING_RATE = 0.0015
WEIGHT_DECAY = 0.08
WARM_UP_STEPS = 50
COOLING_SHARE = 0.7
GRADIENT_LIMIT = 0.3
ROUND_STEPS = 500
BATCHES_AHEAD = 16


def _optimisers(model: Model) -> list[torch.optim.Optimizer]:
    """Returns Muon for the hidden layers' matrices, and AdamW for the rest."""
    named = dict(model.named_parameters())
    matrices = [name for name, value in named.items() if value.ndim == 2 and "head" not in name]
    return [
        Muon([named.pop(name) for name in matrices], LEARNING_RATE, WEIGHT_DECAY),
        torch.optim.AdamW(list(named.values()), LEARNING_RATE),
    ]


def _carried(memory: Memory, batch: Batch) -> Memory:
    """Carries the memory into the next batch, in the lanes that continue."""
    kept = torch.as_tensor(batch.continues)[:, None]
    return [state and (state[0].detach() * kept, state[1].detach() * kept) for state in memory]


def mean_losses(model: Model, batches: list[Batch]) -> dict[str, float]:
    """Returns each mean loss over batches that follow on from each other."""
    memory: Memory = [None] * len(model.lstms)
    found = []
    model.eval()
    with torch.no_grad():
        for batch in batches:
            outputs, memory = model(torch.as_tensor(batch.inputs), _carried(memory, batch))
            found.append(losses(outputs, batch.targets))
    model.train()
    return {name: float(np.mean([each[name] for each in found])) for name in found[0]}


class _Round(IterableDataset[Batch]):
    """The batches between two checkpoints."""

    def __init__(self, batches: Batches, count: int) -> None:
        self._batches, self._count = batches, count

    def __iter__(self) -> Iterator[Batch]:
        return (self._batches.draw() for _ in range(self._count))

    def drawn_ahead(self) -> Iterable[Batch]:
        """Draws them in a second process, which shares the examples' memory."""
        loader: Iterable[Batch] = DataLoader(
            self,
            batch_size=None,
            num_workers=1,
            prefetch_factor=BATCHES_AHEAD,
            multiprocessing_context="fork",
            generator=torch.Generator(),  # or it would take a number from the dropout's
        )
        return loader


class Trainer:
    """Trains a model a round at a time, and keeps a checkpoint after each round."""

    def __init__(
        self, model: Model, steps: int, top_rate: float, seed: int, checkpoint: Path
    ) -> None:
        self.model, self.step, self.checkpoint = model, 0, checkpoint
        self._steps, self._top_rate, self._seed = steps, top_rate, seed
        self._optimisers = _optimisers(model)
        if checkpoint.exists():
            self.step, weights, states = torch.load(checkpoint)
            model.load_state_dict(weights)
            for optimiser, state in zip(self._optimisers, states, strict=True):
                optimiser.load_state_dict(state)

    def train_a_round(self, excerpts: Excerpts) -> float:
        """Returns the mean accent loss. Each round is seeded, so resuming changes nothing."""
        batches = Batches(excerpts, [self._seed, self.step])
        torch.manual_seed(self._seed + self.step)
        memory: Memory = [None] * len(self.model.lstms)
        accent_losses = []
        for batch in _Round(batches, min(ROUND_STEPS, self._steps - self.step)).drawn_ahead():
            outputs, memory = self.model(torch.as_tensor(batch.inputs), _carried(memory, batch))
            parts = losses(outputs, batch.targets)
            self._descend(torch.stack(list(parts.values())).sum())
            accent_losses.append(parts["accent"].item())
        self._save()
        return float(np.mean(accent_losses))

    def _descend(self, loss: torch.Tensor) -> None:
        self.step += 1
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), GRADIENT_LIMIT)
        cooling = (1 - self.step / self._steps) / COOLING_SHARE
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = self._top_rate * min(
                self.step / WARM_UP_STEPS, 1, cooling
            )
            optimiser.step()
            optimiser.zero_grad()

    def _save(self) -> None:
        states = [optimiser.state_dict() for optimiser in self._optimisers]
        unfinished = self.checkpoint.with_suffix(".part")
        torch.save((self.step, self.model.state_dict(), states), unfinished)
        unfinished.replace(self.checkpoint)
