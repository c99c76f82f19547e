"""Live beat tracking for LED strips.

The public interface is what this module exports. Everything else may change.
"""

import warnings
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from beatlight.tracking import Beat, BeatState, BeatTracker, TempoSettings

__all__ = ["Beat", "BeatState", "BeatTracker", "TempoSettings"]

# On processors with SME, such as Apple's M4, NumPy warns falsely after sound matrix products.
warnings.filterwarnings("ignore", ".* encountered in (matmul|dot)", RuntimeWarning, r"beatlight\.")


def __getattr__(name: str) -> Any:
    # On demand, so that the command line can set NumPy up before it loads.
    if name in __all__:
        return getattr(import_module("beatlight.tracking"), name)
    raise AttributeError(f"module 'beatlight' has no attribute {name!r}")
