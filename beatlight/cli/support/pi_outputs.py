"""Lets settings that name no strip, such as the examples, light the one on a Pi."""

import logging
import os

from msgspec import structs

from beatlight.board import Board
from beatlight.config import Config, parse_config
from beatlight.outputs.terminal import TerminalSettings

# The service's drop-in for PWM sets this.
OUTPUT_VARIABLE = "BEATLIGHT_USUAL_OUTPUT"

log = logging.getLogger(__name__)


def with_the_pis_strip(config: Config) -> Config:
    """Returns the settings with a Pi's usual strip in place of a lone terminal, on a Pi."""
    is_simulated = all(isinstance(output, TerminalSettings) for output in config.outputs)
    if not (config.outputs and is_simulated and not config.lights and Board().chip):
        return config
    usual = os.environ.get(OUTPUT_VARIABLE, "spi")
    log.info("the settings name no strip, so the usual one is lit: %s", usual)
    return structs.replace(
        config, outputs=parse_config(f"outputs: [{usual}]", OUTPUT_VARIABLE).outputs
    )
