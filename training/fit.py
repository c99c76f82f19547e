"""The training loop."""

from collections.abc import Iterator

import numpy as np
import torch

from training.batches import Batch, Batches
from training.model import Memory, Model, losses

LEARNING_RATE = 0.003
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
        torch.optim.Muon(
            [named.pop(name) for name in matrices],
            LEARNING_RATE,
            WEIGHT_DECAY,
            adjust_lr_fn="match_rms_adamw",
        ),
        torch.optim.AdamW(list(named.values()), LEARNING_RATE),
    ]


def accent_loss(model: Model, batches: list[Batch]) -> float:
    with torch.no_grad():
        outputs = (model(torch.from_numpy(batch.inputs), None)[0] for batch in batches)
        return float(
            np.mean([losses(*pair)["accent"] for pair in zip(outputs, batches, strict=True)])
        )


def fit(model: Model, batches: Batches, steps: int, bfloat16: bool) -> Iterator[tuple[int, float]]:
    """Trains in place. Now and then yields the step and the recent accent loss."""
    optimisers = _optimisers(model)
    memory: Memory | None = None
    recent = []
    for step in range(1, steps + 1):
        batch = batches.draw()
        if memory:
            kept = torch.from_numpy(batch.continues)[:, None]
            memory = memory[0].detach() * kept, memory[1].detach() * kept
        with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
            outputs, memory = model(torch.from_numpy(batch.inputs), memory)
        parts = losses(outputs.float(), batch)
        torch.autograd.backward(torch.stack(list(parts.values())).sum())
        torch.nn.utils.clip_grad_norm_(model.parameters(), GRADIENT_LIMIT)
        rate = LEARNING_RATE * min(step / WARM_UP_STEPS, 1, (1 - step / steps) / COOLING_SHARE)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
            optimiser.zero_grad()
        recent.append(parts["accent"].item())
        if step % max(steps // REPORTS, 1) == 0:
            yield step, float(np.mean(recent))
            recent.clear()
