"""Reads and checks the settings file.

`schema` says which settings there are, `text` and `nodes` read the YAML, and `binding` checks it.
"""

from beatlight.config.files import dump_config, find_config, load_config, parse_config
from beatlight.config.schema import Config

__all__ = ["Config", "dump_config", "find_config", "load_config", "parse_config"]
