"""Reading a peak's place between samples."""


def peak_offset(before: float, peak: float, after: float) -> float:
    """Where the parabola through three points peaks, in steps from the middle one."""
    curve = before - 2 * peak + after
    return min(max(0.5 * (before - after) / curve, -1), 1) if curve < 0 else 0.0
