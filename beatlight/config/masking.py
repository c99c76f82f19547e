"""Takes secrets out of settings text, be it valid YAML or not, and out of its comments too."""

import re
from collections.abc import Collection

from beatlight.redaction import HIDDEN

# Misspelt keys count: they are what error messages quote.
_KEY = r"""(?ix) (?: pas+w?o?rd | passwd | \b(?:KEYS) | (?:^|[{,]) [\s"']{0,80} (?:pass|pwd) )
                 ["']? \s{0,80} [:=] \s*
               | (?:^|[{,]) \s{0,80} (?:KEYS) \s+  # with its colon forgotten
"""
_QUOTED = r"""'(?:[^']|'')*+'|"(?:[^"\\]|\\["\\/u])*+\""""
# Only a quoted key needs no space after its colon.
_NEXT_KEY = r""",\s*(?:$|\w+\s*:\s|["']\w+["']\s*:)"""
_END = rf"(?=\s*$|\s+#|\s*{_NEXT_KEY}|\s*}}[ }}]*+(?:$|#\s|{_NEXT_KEY}))"
# A value whose end is beyond doubt. After any other, the rest of the line may be part of it.
_CLEAR_VALUE = re.compile(rf"(?:{_QUOTED}){_END}|\w++(?=, \w+: |\s*}}\s*(?:$|\#))")
_NO_VALUE = re.compile(rf"""(?i)(?:null|~|""|''){_END}|#\s|$""")
_IN_AN_ADDRESS = re.compile(r"(?<![^\s/])([\w.-]{1,100}:)(?!//)\S{1,200}(?=@[\w\[])")
# The page's link, which is easily pasted whole as `web.external_url`.
_IN_A_LINK = re.compile(r"(?<=[#?&]token=)[\w-]+")


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _masked_line(line: str, keys: re.Pattern[str]) -> tuple[str, bool]:
    """Returns the line without its secrets, and whether one may go on below."""
    kept, start, is_open = [], 0, False
    while key := keys.search(line, start):
        kept.append(line[start : key.end()])
        start, is_open = key.end(), True
        if _NO_VALUE.match(line, start):
            continue
        value = _CLEAR_VALUE.match(line, start)
        if value:
            kept.append(f'"{HIDDEN}"')
            start, is_open = value.end(), False
        else:
            before = "".join(kept)
            closing = "}" * min(before.count("{") - before.count("}"), line.count("}", start))
            is_listed = not closing and line.rstrip().endswith(",")
            return before + HIDDEN + closing + "," * is_listed, True
    return "".join(kept) + line[start:], is_open


def without_secrets(text: str, keys: Collection[str]) -> str:
    """Hides the values of these keys. Lines stay where they were, so errors keep their numbers."""
    pattern = re.compile(_KEY.replace("KEYS", "|".join(key.replace("_", "[_-]") for key in keys)))
    pieces, open_indent = re.split(r"(\r\n?|\n)", _IN_A_LINK.sub(HIDDEN, text)), None
    for index, line in list(enumerate(pieces))[::2]:
        if not line.strip():
            continue
        if open_indent is not None and _indent(line) > open_indent:
            is_first = pieces[index - 2].rstrip().endswith(":")
            pieces[index] = line[: _indent(line)] + ("" if is_first else "# ") + HIDDEN
            continue
        pieces[index], is_open = _masked_line(_IN_AN_ADDRESS.sub(rf"\1{HIDDEN}", line), pattern)
        is_comment = line.lstrip().startswith("#")
        open_indent = _indent(line) if is_open and not is_comment else None
    return "".join(pieces)
