"""Lists the effects, outputs or clocks of a package, so that adding one takes a single line."""

from importlib import import_module
from typing import Any, get_args


def catalogue(package: str, *module_names: str) -> dict[Any, Any]:
    """Each module's class, by the class of its settings.

    The module `peak_meter` holds `class PeakMeter(Base[PeakMeterSettings])`.
    """
    classes = {}
    for name in module_names:
        members = vars(import_module(f"{package}.{name}")).items()
        kind: Any = next(
            it
            for key, it in members
            if key.lower() == name.rpartition(".")[2].replace("_", "") and isinstance(it, type)
        )
        classes[get_args(kind.__orig_bases__[0])[0]] = kind
    return classes
