"""The settings file: `schema` composes it, `text` and `nodes` read it, `binding` checks it."""

from beatlight.config.files import dump_config, find_config, load_config, parse_config
from beatlight.config.schema import Config

__all__ = ["Config", "dump_config", "find_config", "load_config", "parse_config"]
