"""Runs `beatlight config`, which checks the settings and prints them."""

import argparse

from beatlight.cli.support import options
from beatlight.config import dump_config, find_config, load_config
from beatlight.errors import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_config(parser)


def run(arguments: argparse.Namespace) -> int:
    """Prints every setting in effect as YAML, with the secrets hidden."""
    path = find_config(arguments.config)
    config = load_config(path)
    if arguments.config is None:
        print(
            f"# from {printable(path)}"
            if path
            else "# no settings file was found: these are the defaults"
        )
    print(dump_config(config), end="")
    return 0
