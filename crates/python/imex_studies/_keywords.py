"""The messages of the command, with our keywords in the place of its flags."""

from __future__ import annotations

import re

# A column is given by a plain name or by its number. In a sentence about a flag, one of these three words may follow it.
_WITH_COLUMN = r"--(?:step|count|error|case|epsilon)(?![\w-])(?: (?!(?:or|and|names)\b)\w+)?"
_WITH_NUMBER = r"--(?:dimension|ratio)(?![\w-])(?: \d+(?:\.\d+)?(?:e-?\d+)?)?"
_SWITCHES = ("transpose", "strict", "allow-external")
_FLAG = rf"(?:{_WITH_COLUMN}|{_WITH_NUMBER}|--(?:{'|'.join(_SWITCHES)}|relaxation-time|lines|out|threads)(?![\w-]))"
# What stands in quotes is the user's, and stays.
_QUOTED_OR_FLAGS = re.compile(rf"`[^`\n]*`|\"[^\"\n]*\"|(?<![\w-])(?P<flags>{_FLAG}(?: {_FLAG})*)")


def with_keywords(text: str) -> str:
    return _QUOTED_OR_FLAGS.sub(lambda found: _keywords(found["flags"]) if found["flags"] else found[0], text)


def _keywords(flags: str) -> str:
    values: dict[str, list[str]] = {}
    for name, *words in (flag.split() for flag in flags.split("--")[1:]):
        own = values.setdefault(name.replace("-", "_"), [])
        own += ["True"] if name in _SWITCHES else [word if word[0].isdigit() else f'"{word}"' for word in words]
    return ", ".join(
        f"`{name}`" if not own else f"{name}={own[0]}" if len(own) == 1 else f"{name}=[{', '.join(own)}]"
        for name, own in values.items()
    )
