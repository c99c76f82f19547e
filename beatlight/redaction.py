"""Keeps passwords and tokens out of tracebacks and reports, which people paste in public."""

import os
import re
from collections.abc import Iterable
from urllib.parse import quote

HIDDEN = "(hidden)"
SECRET_VARIABLES = re.compile(r"BEATLIGHT_\w*(TOKEN|PASSWORD|KEY)")

_secrets: set[str] = set()


def remember_secrets(secrets: Iterable[str]) -> None:
    """Makes `redact` hide these from now on."""
    _secrets.update(secrets)


def redact(text: str) -> str:
    """Hides the remembered secrets and the environment's, also as `repr` or a URL has them."""
    secrets = _secrets | {
        value for name, value in os.environ.items() if SECRET_VARIABLES.match(name)
    }
    spellings = {
        spelling
        for secret in filter(None, secrets)
        for data in [secret.encode(errors="replace")]
        for spelling in (secret, repr(secret)[1:-1], repr(data)[2:-1], quote(data, safe=""))
    }
    for spelling in sorted(spellings, key=len, reverse=True):
        text = text.replace(spelling, HIDDEN)
    return text
