"""The training loop."""

from collections.abc import Iterator

import numpy as np
import torch

from training.batches import Batch, Batches
from training.model import Memory, Model, losses
from training.muon import Muon

LEARNING_RATE = 0.003
# Enough to learn new kinds of sound, without unlearning the rest.
CONTINUING_RATE = 0.0015
WEIGHT_DECAY = 0.08
WARM_UP_STEPS = 50
COOLING_SHARE = 0.7
GRADIENT_LIMIT = 0.3
REPORTS = 20


def _optimisers(model: Model) -> list[torch.optim.Optimizer]:
    """Muon suits the hidden layers' matrices, and AdamW the rest."""
    named = dict(model.named_parameters())
    matrices = [name for name, value in named.items() if value.ndim == 2 and "head" not in name]
    return [
        Muon([named.pop(name) for name in matrices], LEARNING_RATE, WEIGHT_DECAY),
        torch.optim.AdamW(list(named.values()), LEARNING_RATE),
    ]


def _carried(memory: Memory, batch: Batch) -> Memory:
    kept = torch.from_numpy(batch.continues)[:, None]
    return [state and (state[0].detach() * kept, state[1].detach() * kept) for state in memory]


def mean_losses(model: Model, batches: list[Batch]) -> dict[str, float]:
    """Of batches that follow on from each other."""
    memory: Memory = [None] * len(model.lstms)
    found = []
    model.eval()
    with torch.no_grad():
        for batch in batches:
            outputs, memory = model(torch.from_numpy(batch.inputs), _carried(memory, batch))
            found.append(losses(outputs, batch.targets))
    model.train()
    return {name: float(np.mean([each[name] for each in found])) for name in found[0]}


def fit(model: Model, batches: Batches, steps: int, top_rate: float) -> Iterator[tuple[int, float]]:
    """Trains in place. Now and then yields the step and the recent accent loss."""
    optimisers = _optimisers(model)
    memory: Memory = [None] * len(model.lstms)
    recent = []
    for step in range(1, steps + 1):
        batch = batches.draw()
        outputs, memory = model(torch.from_numpy(batch.inputs), _carried(memory, batch))
        parts = losses(outputs, batch.targets)
        torch.autograd.backward(torch.stack(list(parts.values())).sum())
        torch.nn.utils.clip_grad_norm_(model.parameters(), GRADIENT_LIMIT)
        rate = top_rate * min(step / WARM_UP_STEPS, 1, (1 - step / steps) / COOLING_SHARE)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
            optimiser.zero_grad()
        recent.append(parts["accent"].item())
        if step % max(steps // REPORTS, 1) == 0 or step == steps:
            yield step, float(np.mean(recent))
            recent.clear()
