"""Delimited text as rows of cells, however a person or a spreadsheet saved it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from robustnet_plugin.errors import InputError

_QUOTED = r'(?:^|(?<=[,;|\t ]))"((?:[^"]++|"")*+)"'
_COMMENT = r"^[ \t]*+(?:#|%|//)[^\n]*+"
_DICTIONARY = re.compile(r"(\S+)\s+(\S+)\s+(\{.*\})\s*")
_FORMULA = re.compile(r"'*+(?![+-][\d.]+\Z)[=+\-@\t\r]")
_SAMPLE_LINES = 60


class Grid(NamedTuple):
    """The rows that are neither blank nor comments, with trimmed cells, and their line numbers."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str  # a space stands for any white space
    comments: dict[int, str]  # by line


def split(text: str, *, spaces: bool) -> Grid:
    """Find the delimiter, and split the text. White space can be one only with `spaces`."""
    if "\r" in text:
        text = re.sub(f"(?m){_QUOTED}|\r\n?", lambda m: m[0] if m[0][0] == '"' else "\n", text)
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text)
    text, comments = _without_comments(text[declared.end() - 1 :] if declared else text)
    delimiter = declared[1] if declared else _delimiter(text, spaces)
    numbered = _by_spaces(text) if delimiter == " " else _by_delimiter(text, delimiter)
    rows, lines = [], []
    for line, row in numbered:
        if any(row):
            rows.append(row)
            lines.append(line)
    if "'" in text and delimiter != " ":
        rows = [[_unshielded(cell) for cell in row] for row in rows]
    return Grid(rows, lines, delimiter, comments)


def join(cells: Iterable[str], delimiter: str) -> str:
    """One line that `split` reads back unchanged, and in which a spreadsheet finds no formula."""
    return delimiter.join(map(_written, cells)) + "\n"


def _written(cell: str) -> str:
    cell = "'" + cell if _FORMULA.match(cell) else cell
    is_plain = cell == cell.strip() and not re.search(r'[",;|\t\r\n]|^(#|%|//|\ufeff)', cell)
    return cell if is_plain else '"' + cell.replace('"', '""') + '"'


def _unshielded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _without_comments(text: str) -> tuple[str, dict[int, str]]:
    comments: dict[int, str] = {}
    kept, done, line = [], 0, 1
    if "#" in text or "%" in text or "//" in text:
        for match in re.finditer(f"(?m){_COMMENT}|{_QUOTED}", text):
            if match[1] is None:
                line += text.count("\n", done, match.start())
                kept.append(text[done : match.start()])
                comments[line], done = match[0].strip(), match.end()
    return "".join([*kept, text[done:]]), comments


def _delimiter(text: str, spaces: bool) -> str:
    """The first usual delimiter that splits the most lines, and at least half, to one width."""
    head = text.lstrip()[:100_000].replace("\r", " ")
    lines = [line for line in head.split("\n") if line.strip()][:_SAMPLE_LINES]
    if spaces and all(map(_DICTIONARY.fullmatch, lines)):
        return " "
    scores, records = {}, len(lines)
    for delimiter in "\t;,|":
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        widths = list(map(len, reader))
        scores[delimiter], records = _agreeing(widths), min(records, len(widths))
    best = max(scores, key=scores.__getitem__)
    if not spaces:
        return best if scores[best] else ","
    words = [line.split() for line in lines]
    decimal_commas = best == "," and all("," not in "".join(row[:2]) for row in words)
    if decimal_commas and all(re.fullmatch(r"[-+\d,]+", w) for row in words for w in row[2:]):
        return " "
    spaced = _agreeing(map(len, words)) if records == len(lines) else 0  # else cells span lines
    mixed_blanks = best == "\t" and spaced > scores[best]
    delimited = sum(best in line for line in lines)
    return best if scores[best] and 2 * delimited >= records and not mixed_blanks else " "


def _agreeing(widths: Iterable[int]) -> int:
    return max(Counter(width for width in widths if width > 1).values(), default=0)


def _by_spaces(text: str) -> Iterator[tuple[int, list[str]]]:
    lines = text.split("\n")
    is_plain = not ('"' in text or "{" in text or "#" in text)
    return enumerate(map(str.split if is_plain else _words, lines), 1)


def _words(line: str) -> list[str]:
    if match := _DICTIONARY.fullmatch(line):
        return list(match.groups())
    found = re.findall(r'"([^"]*)"|(#.*)|(\S+)', line)
    return [quoted or bare for quoted, comment, bare in found if not comment]


def _by_delimiter(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """White space around a cell is dropped, unless it stands inside quotes."""
    exact, padded = set(), re.search(r"[^\S\t\n]" if delimiter == "\t" else r"[^\S\n]", text)
    if '"' in text:
        exact = {cell.replace('""', '"') for cell in re.findall(f"(?m){_QUOTED}", text)}
        text = re.sub(f"(?m)({_QUOTED}) *+", r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield line, [c if c in exact else c.strip() for c in row] if padded else row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {line}: a quote is out of place or never closed ({error})"
        ) from error
