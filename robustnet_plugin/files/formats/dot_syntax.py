"""The words of the DOT language (graphviz.org/doc/info/lang.html), and how values are spelled."""

import html
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.decoding import line_at

KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}

_LETTER = r"A-Za-z_\x80-\U0010ffff"
_NUMERAL = r"-?(?:\.[0-9]++|[0-9]++(?:\.[0-9]*+)?+)"
_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_BARE = re.compile(rf"[{_LETTER}][{_LETTER}0-9]*+|{_NUMERAL}")
_TOKEN = re.compile(
    rf"""[ \t\r\n\f]*+(?:
      (?P<id>[{_LETTER}][{_LETTER}0-9]*+|{_NUMERAL}(?![{_LETTER}.])|{_QUOTED})
    | (?P<mark>--|->|[][{{}};,=:+<]) | (?P<comment>(?://|\#)[^\r\n]*+|/\*.*?\*/)
    | (?P<end>\Z) | (?P<bad>[^\s;,\[\]]{{1,40}}|.))""",
    re.VERBOSE | re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_UNSPELLABLE = re.compile(r'(?<!\\)(?:\\\\)*+\\(?="|\r?\n|\Z)|\0')


class Token(NamedTuple):
    """`kind` is "id", "comment", "end", or the keyword or mark itself."""

    kind: str
    text: str
    offset: int


def tokens(text: str) -> Iterator[Token]:
    """The tokens of a file, and then "end" for ever."""
    offset = 0
    while match := _TOKEN.match(text, offset):
        kind = str(match.lastgroup)
        word, start, offset = match[kind], match.start(kind), match.end()
        if word == "<":
            offset = _after_html(text, start)
            kind, word = "id", text[start:offset]
        elif kind == "bad":
            is_open = word.startswith(('"', "/*"))
            fault = "is never closed" if is_open else "is no DOT name; put it in double quotes"
            raise InputError(f"line {line_at(text, start)}: {word!r} {fault}")
        elif kind == "mark" or word.lower() in KEYWORDS:
            kind = word.lower()
        yield Token(kind, word, start)


def _after_html(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise InputError(f"line {line_at(text, start)}: a '<' is never closed")


def name(word: str) -> str:
    """The text that an id stands for. Within quotes, only a quote and a line's end are escaped."""
    if word[0] not in '"<':
        return word
    if word[0] == "<" or "\\" not in word:
        return word[1:-1]
    escapes = {'\\"': '"', "\\\n": "", "\\\r\n": ""}
    return re.sub(r"(?s)\\(?:\r\n|.)", lambda found: escapes.get(found[0], found[0]), word[1:-1])


def value(word: str) -> Any:
    """A number for a bare numeral, the words of an HTML label, and otherwise text."""
    if word[0] == "<":
        return " ".join(html.unescape(re.sub("<[^<>]*>", " ", word[1:-1])).split())
    if word[0] in "-.0123456789" and not re.match(r"-?0\d", word) and len(word) < 400:
        return float(word) if "." in word else int(word)
    return name(word)


def can_spell(text: str) -> bool:
    """DOT has no way to write a lone backslash before a quote or at the end of a line."""
    return not _UNSPELLABLE.search(text)


def spelled(item: str | float, *, bare: bool = False) -> str:
    """A finite number or some text as an id. Text is quoted, unless it may be `bare`."""
    if isinstance(item, float):
        return np.format_float_positional(item, trim="0")
    if isinstance(item, int) or (bare and _BARE.fullmatch(item) and item.lower() not in KEYWORDS):
        return str(item)
    mended = _UNSPELLABLE.sub(lambda found: found[0].replace("\0", "\\") + "\\", item)
    return '"' + mended.replace('"', '\\"') + '"'
