"""Fits a logistic regression by Newton's method."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

STEPS = 8

Floats = NDArray[np.float64]


def fit(features: Floats, answers: NDArray[np.bool_], ridge: float) -> Floats:
    """Returns a weight for each column. The true answers count as much as all the false ones.

    `ridge` is the penalty on large weights. A constant column has none, so it serves as the bias.
    """
    shares = 0.5 / np.where(answers, answers.sum(), (~answers).sum())
    penalty, weights = ridge * np.diag(features.var(axis=0)), np.zeros(features.shape[1])
    for _ in range(STEPS):
        chances = expit(features @ weights)
        slope = features.T @ (shares * (chances - answers)) + penalty @ weights
        curvature = (features.T * (shares * chances * (1 - chances))) @ features + penalty
        weights -= np.linalg.solve(curvature, slope)
    return weights
