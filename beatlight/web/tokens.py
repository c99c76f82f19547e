"""The token that lets another machine use the page. It lasts until the user asks for a new one."""

import logging
import os
import re
import secrets
from pathlib import Path
from typing import NamedTuple

from beatlight.config.files import user_config_path
from beatlight.errors import BeatlightError, UsageError
from beatlight.redaction import remember_secrets
from beatlight.replacing import write_secret

TOKEN_VARIABLE = "BEATLIGHT_WEB_TOKEN"
SHORTEST_TOKEN, LONGEST_TOKEN = 12, 200

log = logging.getLogger(__name__)


class Token(NamedTuple):
    """The secret in the page's link. Its text is empty if the page needs none."""

    text: str = ""
    is_users_own: bool = False  # they know it, so it is never printed


def token_path() -> Path:
    return user_config_path().with_name("page-token")


def _is_allowed(text: str) -> bool:
    """Tells whether a text has the length of a token, and only letters that a link can hold."""
    return bool(re.fullmatch(rf"[\w-]{{{SHORTEST_TOKEN},{LONGEST_TOKEN}}}", text, re.ASCII))


def _read(path: Path) -> str:
    """Returns the token in a file, or nothing if there is no such file or it holds none."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            text = file.read(2 * LONGEST_TOKEN).strip()
    except OSError:
        return ""
    return text if _is_allowed(text) else ""


def _lasting_token(renew: bool) -> str:
    """Returns the stored token. If there is none, or `renew` is set, it stores a new one first."""
    path = token_path()
    old = _read(path)
    if old and not renew:
        return old
    new = secrets.token_urlsafe(12)
    try:
        write_secret(path, f"{new}\n".encode())
    except OSError as error:
        problem = f"{path}: {error.strerror}"
        if _read(path):  # the old one would be back at the next start
            raise BeatlightError(f"{problem}; delete that file to get a new token") from None
        log.warning("%s, so the token lasts only for this run; set %s", problem, TOKEN_VARIABLE)
    return new


def choose_token(is_needed: bool, renew: bool = False) -> Token:
    """Returns the environment's token if there is one, and otherwise the lasting one if needed."""
    own = os.environ.get(TOKEN_VARIABLE, "")
    if own and not _is_allowed(own):
        allowed = f"{SHORTEST_TOKEN} to {LONGEST_TOKEN} letters, digits, - and _"
        raise UsageError(f"{TOKEN_VARIABLE} is not allowed; use {allowed}")
    if own and renew:
        raise UsageError(f"--new-token cannot replace {TOKEN_VARIABLE}; change or unset that")
    if own:
        return Token(own, is_users_own=True)
    if renew and not is_needed:
        raise UsageError("--new-token is for a page that other machines use; add --phone")
    if not is_needed:
        return Token()
    text = _lasting_token(renew)
    remember_secrets([text])
    return Token(text)
