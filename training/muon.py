"""The Muon optimiser (Jordan et al., 2024): momentum, made orthogonal before it is applied.

PyTorch's own works in bfloat16, which most CPUs emulate: there it takes longer than the gradients.
"""

import torch
from torch import Tensor

MOMENTUM = 0.95
# A polynomial that pushes every singular value towards 1, from the paper.
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
ITERATIONS = 5
# The usual size of AdamW's updates, so that both can share a learning rate.
UPDATE_RMS = 0.2


def _orthogonal(matrix: Tensor) -> Tensor:
    """Returns nearly the closest orthogonal matrix, by Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    linear, cubic, quintic = NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-9)
    for _ in range(ITERATIONS):
        gram = matrix @ matrix.T
        matrix = linear * matrix + (cubic * gram + quintic * gram @ gram) @ matrix
    return matrix


class Muon(torch.optim.Optimizer):
    """Optimises weight matrices, with Nesterov momentum and weight decay."""

    def __init__(self, matrices: list[Tensor], rate: float, weight_decay: float) -> None:
        super().__init__(matrices, {"lr": rate, "weight_decay": weight_decay})

    def step(self) -> None:
        group = self.param_groups[0]
        with torch.no_grad():
            for matrix in group["params"]:
                velocity = self.state[matrix].setdefault("velocity", torch.zeros_like(matrix))
                velocity.lerp_(matrix.grad, 1 - MOMENTUM)
                update = _orthogonal(matrix.grad.lerp(velocity, MOMENTUM))
                matrix.mul_(1 - group["lr"] * group["weight_decay"])
                matrix.sub_(update, alpha=group["lr"] * UPDATE_RMS * max(matrix.shape) ** 0.5)
