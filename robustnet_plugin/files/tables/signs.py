"""The signs, in the rows themselves, that a grid is no table of links."""

import re
from collections import Counter
from operator import eq

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.tables.foreign import EXPORT, SAVE, refusal
from robustnet_plugin.files.tables.grid import Cells, Grid, short
from robustnet_plugin.files.tables.header import TITLE_ROWS
from robustnet_plugin.files.tables.numbers import is_number
from robustnet_plugin.files.tables.pairs import folded, names_ends

_OTHERWISE = "if it is an edge list after all, pass --columns 1,2"
_MATRIX = f"pass --format matrix if it is square, with the same names across and down; {_OTHERWISE}"
_HEADING = re.compile(
    r"(?i)\[[\w ]+\]|\*\w+|\W*(nodes?|vertices|routers?|edges?|links?|arcs)\W*(\d+|\(.*)?\W*",
    re.ASCII,
)
_BINARY = re.compile(r"-?[01](\.0+(e\+00)?)?")
_SECTION_ROWS = 20_000
_HEADERS = {("source", "target"), ("from", "to"), ("src", "dst")}
_SENTENCE = re.compile(
    r"(?i)\b(the|and|of|is|are|to|in|for|this|that|with|not|we|it|der|und|et)\b|[a-z]{3}[.!?]$"
)
_DESCRIPTIONS = {"label", "name", "description", "type", "kind", "role", "kv", "voltage"}
_COORDINATES = [
    {"x", "y"},
    {"latitude", "longitude"},
    *({"lat", n} for n in ("lon", "lng", "long")),
]


def require_one_section(grid: Grid) -> None:
    """Refuse a file in which a list of nodes stands above the list of links."""
    if names_ends(grid.rows[0]):
        return
    advice = "keep only the links, and give any table of nodes with --nodes"
    sample = grid.part(0, _SECTION_ROWS)
    starts, seconds = sample.column(0), sample.column(1)
    counts = Counter(starts + seconds)
    lone = [place for place, cell in enumerate(starts) if counts[cell] == 1]  # and so no node
    found = [
        (sample.lines[place], text)
        for place in lone
        if _HEADING.fullmatch(text := " ".join(sample.rows[place]).strip()[:60])
    ]
    marked = [item for item in grid.comments.items() if _HEADING.fullmatch(item[1][:60])]
    if marked and any(marked[0][0] < line < marked[-1][0] for line in sample.lines):
        found = sorted(found + marked)
    if len({folded(text) or text for _, text in found}) > 1:
        raise refusal(f"a file of sections, such as {short(found[0][1])!r}", advice, found[0][0])
    for place in lone:
        if place >= TITLE_ROWS and (starts[place].lower(), seconds[place].lower()) in _HEADERS:
            raise refusal("two tables, of which the second starts here", advice, grid.lines[place])


def require_no_matrix(grid: Grid, header: int) -> None:
    """Refuse a broken matrix whose names, such as A and B, pass for a pair of headers."""
    if _names_come_down(list(grid.rows[header : header + 200])):
        raise refusal("a matrix", _MATRIX, grid.lines[header])


def require_links(grid: Grid, first: int, has_header: bool | None) -> None:
    """Refuse rows, from `first` on and under no header that we know, that are not links."""
    body = grid.part(first, first + 5000)
    rows = [row[: max(at for at, cell in enumerate(row) if cell) + 1] for row in body.rows]
    line, total = grid.lines[first], len(grid.rows) - first
    if _is_prose(list(grid.rows[:200]), grid.delimiter):
        raise refusal("prose", SAVE)
    if _is_node_table(rows):
        advice = "give the links first, and this file with --nodes"
        raise refusal("a table of nodes", f"{advice}; {_OTHERWISE}", line)
    if _is_lgl(grid, rows):
        raise refusal("LGL, where each comment names a node", EXPORT)
    if _is_relations(rows):
        is_sif = grid.delimiter in "\t " and min(map(len, rows)) <= 3  # else ports may follow
        advice = "pass --format sif" if is_sif else "pass --columns 1,3"
        raise refusal(f"rows of 'a {short(rows[-1][1])} b'", advice, line)
    if _is_adjacency(rows):
        advice = (
            "pass --format adjlist if each row starts with its node, or --format metis; put "
            "any name that has a space in quotes"
        )
        raise refusal("an adjacency list", f"{advice}; {_OTHERWISE}", line)
    if _names_come_down(rows) or _is_matrix(rows, total):
        raise refusal("a matrix", _MATRIX, line)
    if _is_sideways(rows):
        raise refusal("a row of sources above a row of targets", f"transpose it; {_OTHERWISE}")
    if _is_inet(rows[0], total) and len(grid.part(first + 1).widths() - {2}) > 0:
        raise refusal("counts, then nodes, then links", "keep only the links", line)
    if has_header is None and _is_counts(grid, first):
        raise InputError(
            f"line {line}: {rows[0]} could be a link, or the counts of the nodes and links; pass "
            f"--header to skip it, or --no-header"
        )
    if first > total:
        raise InputError(
            f"{first} lines would be skipped as titles, and only {total} read as links, so this "
            f"is hardly a list of links; {SAVE}; {_OTHERWISE}"
        )


def _is_prose(rows: list[Cells], delimiter: str) -> bool:
    """Whether most rows are sentences, whose first two words are no network."""
    texts = [" ".join(row)[:500] for row in rows if delimiter == " " or " " in row[0]]
    sentences = [text for text in texts if text.count(" ") > 3 and _SENTENCE.search(text)]
    is_loose = len(set(map(len, rows))) > 1 or any(row[-1].endswith((*".!?",)) for row in rows)
    starts, seconds = ({row[end] for row in rows if len(row) > 1} for end in (0, 1))
    return is_loose and 2 * len(sentences) > len(rows) and 5 * len(starts & seconds) <= len(starts)


def _is_node_table(rows: list[Cells]) -> bool:
    """Whether each row starts with a name of its own, under a header that describes nodes."""
    header = list(map(folded, rows[0]))
    is_placed = any(names <= set(header[1:]) for names in _COORDINATES)
    if not is_placed and not (len(header) == 2 and header[1] in _DESCRIPTIONS):
        return False
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and heads.isdisjoint(row[1] for row in rows if row[1:])


def _is_lgl(grid: Grid, rows: list[Cells]) -> bool:
    """Whether lines such as ``# Ulm`` stand between single names, perhaps with weights."""
    marked = [text[2:] for text in grid.comments.values() if re.fullmatch(r"# \S+", text)]
    is_alone = all(len(row) == 1 or is_number(row[1]) for row in rows)
    is_between = len(marked) == len(grid.comments) > 1 and max(grid.comments) > grid.lines[0]
    return is_between and is_alone and not {row[0] for row in rows}.isdisjoint(marked)


def _is_relations(rows: list[Cells]) -> bool:
    """Whether the second cell is a verb or an arrow between two names."""
    rows = [row for row in rows if len(row) > 1]
    if len(rows) < 2 or min(map(len, rows)) < 3:
        return False
    firsts, verbs, thirds = ({row[place] for row in rows} for place in range(3))
    if verbs & (firsts | thirds) or any(map(is_number, verbs)):
        return False
    if all(re.fullmatch(r"[-=<>→↔\u2013]+", verb) for verb in verbs):
        return True
    if firsts.isdisjoint(thirds):  # a star
        return len(firsts) == len(verbs) == 1 < len(thirds) and min(verbs).islower()
    is_worded = all(verb.isalpha() and verb.islower() for verb in verbs)
    return len(verbs) < 30 and (is_worded or len(verbs) <= max(len(rows) // 2, 1))


def _is_adjacency(rows: list[Cells]) -> bool:
    """Whether each row is a node and its neighbours."""
    if all(row[0].endswith(":") for row in rows) and max(map(len, rows)) > 2:
        return True
    rows = [row for row in rows if row[0]]
    widths = set(map(len, rows))
    further = [cell for row in rows for cell in row[2:]]
    if len(further) < 2 and not "".join(further).isdecimal():
        return False
    heads, names = {row[0] for row in rows}, {cell for row in rows for cell in row[:2]}
    if len(widths) == 1:
        arcs = {(row[0], cell) for row in rows for cell in row[1:] if cell != row[0]}
        is_full = len(heads) == len(rows) and len(arcs) == len(rows) + len(further)
        return is_full and all((b, a) in arcs for a, b in arcs)
    if len(widths - {1}) > 2 and all(cell.isdecimal() for row in rows for cell in row):
        return True
    return len(heads) == len(rows) and (
        names.issuperset(further) or (1 in widths and len(widths) > 2)
    )


def _names_come_down(rows: list[Cells]) -> bool:
    """Whether the names across come again, one on each row, beside numbers."""
    across, below = {cell for cell in rows[0] if cell and not is_number(cell)}, rows[1:200]
    down = [cell for row in below for cell in row if cell in across]
    return (
        len(below) >= len(down) == len(set(down)) > max(2, len(across) // 2)
        and sum(is_number(cell) for row in below for cell in row) >= len(down) ** 2
    )


def _is_sideways(rows: list[Cells]) -> bool:
    """Whether one row holds all the sources, and another all the targets."""
    if len(rows) != 2 or not len(rows[0]) == len(rows[1]) > 3:
        return False
    first, second = map(set, rows)
    return 2 * len(first & second) > len(first | second) and not any(map(eq, *rows))


def _is_matrix(rows: list[Cells], total: int) -> bool:
    """Whether the rows are numbers that are square, or mostly 0 and 1, perhaps with labels."""
    inner, width = {cell for row in rows[1:200] for cell in row[1:]} - {""}, len(rows[0])
    if width < 4 or not inner or not all(map(is_number, inner)):
        return False
    is_cut_short = not is_number(rows[0][0]) and all(row[0] in rows[0][1:] for row in rows[1:])
    is_mixed = all("".join(row[:2]).isdecimal() and "." in "".join(row) for row in rows)
    if is_cut_short or (width > 5 and 0 <= total - width <= 1 and not is_mixed):
        return True
    return all(map(_BINARY.fullmatch, inner)) and (total > 3 or {*rows[0]} <= inner)


def _is_inet(top: Cells, total: int) -> bool:
    """Whether the first row counts the rows of nodes and of links, as Inet and GT-ITM write."""
    is_counts = len(top) == 2 and all(cell.isdecimal() and 0 < len(cell) < 9 for cell in top)
    return is_counts and min(map(int, top)) > 1 and sum(map(int, top)) == total - 1


def _is_counts(grid: Grid, first: int) -> bool:
    """Whether the first row gives the numbers of the nodes and of the rows that follow."""
    row, links = grid.rows[first], len(grid.rows) - first - 1
    if links < 3 or row[-1] != str(links) or not all(map(str.isdecimal, row)) or len(row[0]) > 18:
        return False
    below = grid.part(first + 1)
    names = {*below.column(0), *below.column(1)}
    if len(row) == 3:
        return row[0] == row[1] and len(names) <= int(row[0])
    is_count = len(names) == int(row[0]) or (len(names) < int(row[0]) and row[0] == row[1])
    return len(row) == 2 and is_count
