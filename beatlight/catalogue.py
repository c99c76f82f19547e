"""Lists the effects, outputs or clocks of a package, so that adding one takes a single line."""

from importlib import import_module
from typing import Any, get_args


def _class_in(module: str) -> Any:
    """Imports a module and returns the class named after it: `PeakMeter` for `peak_meter`."""
    wanted = module.rpartition(".")[2].replace("_", "")
    members = vars(import_module(module)).items()
    return next(it for key, it in members if key.lower() == wanted and isinstance(it, type))


class Catalogue(dict[Any, Any]):
    """Maps the class of some settings to the effect, output or clock that they are for.

    In place of a class it may hold its module's name, which is imported when it is looked up.
    """

    def __getitem__(self, settings: Any) -> Any:
        entry = super().__getitem__(settings)
        return _class_in(entry) if isinstance(entry, str) else entry


def catalogue(package: str, *module_names: str) -> Catalogue:
    """Returns each module's class, by the class of its settings."""
    classes = (_class_in(f"{package}.{name}") for name in module_names)
    return Catalogue((get_args(kind.__orig_bases__[0])[0], kind) for kind in classes)


def on_demand(package: str, *settings: Any) -> Catalogue:
    """Returns entries that are imported when looked up. Each module is named after its tag."""
    return Catalogue((kind, f"{package}.{kind.__struct_config__.tag}") for kind in settings)
