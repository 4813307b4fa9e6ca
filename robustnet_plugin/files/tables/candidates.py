"""Tables of the links that may be built: two ends, and perhaps a price and shared risks."""

import math
import re
from collections.abc import Container, Sequence
from typing import Any

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import warn
from robustnet_plugin.files.tables.columns import Table
from robustnet_plugin.files.tables.grid import Grid
from robustnet_plugin.files.tables.layout import layout
from robustnet_plugin.files.tables.numbers import amounts, money
from robustnet_plugin.files.tables.pairs import folded, words

_PRICES = "price", "cost", "weight", "km", "length", "distance"
_UNITS = "", "eur", "usd", "km", "gbp", "chf"


def parse(grid: Grid, nodes: Container[str], risks: Sequence[str]) -> list[tuple[Any, ...]]:
    """Candidates as `harden` takes them. `nodes` holds the network's names, `as_seen`.

    A link with an infinite price cannot be built, and is left out.
    """
    try:
        table, ends, ports = layout(grid, nodes=nodes)
    except InputError as error:  # the options that it may name are those of the network
        advice = "; start it with a header such as source,target,price"
        raise InputError(re.sub(r"; [^;]*--[a-z].*", advice, str(error))) from None
    if ports:
        raise InputError("a candidate joins two nodes, not two ports; head them source and target")
    if not len(table):
        warn("the table of candidates has a header, but holds no link")
    places = {risk: at for risk in risks if (at := _risk_column(table, risk)) is not None}
    prices = _prices(table, {*ends, *places.values()})
    shared = {risk: table.grid.column(at) for risk, at in places.items()}
    offers: list[tuple[Any, ...]] = []
    for row, (a, b, price) in enumerate(zip(*map(table.labels, ends), prices, strict=True)):
        terms = {risk: cells[row] for risk, cells in shared.items() if cells[row]}
        if price == "":
            offers.append((a, b, terms) if terms else (a, b))
        elif price != math.inf:
            offers.append((a, b, {"price": price, **terms} if terms else price))
    return offers


def _risk_column(table: Table, risk: str) -> int | None:
    return table.names.index(risk) if risk in table.names else table.find([folded(risk)])


def _prices(table: Table, used: set[int]) -> list[Any]:
    """The price on each row, or ""."""
    free = {at: name for at, name in enumerate(table.names) if at not in used}
    column = _price_column(table, free)
    if column is None:
        if others := [name for at, name in free.items() if any(table.grid.column(at))]:
            warn(f"no column is called {listing(_PRICES)}, so {listing(others)} give no price")
        return [""] * len(table)
    if len(currencies := _currencies(table, column)) > 1:
        raise InputError(
            f"the prices are in different currencies, {listing(sorted(currencies))}; use one"
        )
    return table.numbers(column, amounts)


def _price_column(table: Table, free: dict[int, str]) -> int | None:
    """The column that is called a price; else the only one with that word, or with money, in it."""
    by_name = {folded(name): at for at, name in reversed(free.items())}
    for name in (price + unit for unit in _UNITS for price in _PRICES):
        if name in by_name:
            return by_name[name]
    worded = [
        at
        for at, name in free.items()
        if {"price", "cost", "capex"} & {*words(name)}
        and "per" not in words(name)
        and "/" not in name
    ]
    signed = [at for at in free if any(not sign.isalpha() for sign in _currencies(table, at))]
    return next((found[0] for found in (worded, signed) if len(found) == 1), None)


def _currencies(table: Table, column: int) -> set[str]:
    return {money(cell)[0] for cell in set(table.grid.column(column))} - {""}
