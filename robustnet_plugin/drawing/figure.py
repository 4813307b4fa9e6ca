"""Draws a scene with matplotlib."""

import io
import warnings
from collections.abc import Hashable, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from robustnet_plugin.drawing.layout import layout
from robustnet_plugin.drawing.scene import GREY, Group, Result, scene
from robustnet_plugin.errors import InputError, import_extra
from robustnet_plugin.files.document import display_names, printable, warn
from robustnet_plugin.files.streams import Place, write_bytes
from robustnet_plugin.host.graph import Host
from robustnet_plugin.topology import Floats, Ints, Topology

_MOST_NAMES = 80
_FONT = 8.5
_CORNERS = [(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 3), (-1, -3)]


def plot(graph: Any, path: Place | None = None, *, result: Result = None, ax: Any = None) -> Any:
    """Draw a network at its coordinates or, without any, so that its structure shows.

    Parameters
    ----------
    path
        A PNG, SVG or PDF file to write.
    result
        A `Report`, to show the cut and the pieces it leaves; a `Plan`, to show its links, whether
        applied or not; or a grower's steps, to show old and new.
    ax
        The matplotlib axes to draw on, instead of a new figure.

    Returns
    -------
    matplotlib.figure.Figure
    """
    form = None if path is None else picture_format(path)
    host = Host(graph)
    shown = scene(host, result)
    rows = host.backend.node_attributes(graph)
    points, guessed = layout(host.topology, host.labels, rows)
    ax = _new_axes(points) if ax is None else ax
    size = float(np.clip(70 / np.sqrt(len(points) + 1), 1.6, 9))
    for group in shown.nodes:
        _draw_nodes(ax, points, group, size)
    if len(guessed):
        note = f"position guessed ({len(guessed):,})"
        ring = {"markersize": size * 1.7, "markerfacecolor": "none", "markeredgewidth": 0.5}
        ax.plot(*points[guessed].T, "ok", label=note, zorder=3, **ring)
    for group in shown.links:
        _draw_links(ax, points, group, sum(len(group.members) for group in shown.links))
    _frame(ax, shown.title)
    named, bold = _named(host.topology, shown.focus), set(shown.focus.tolist())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _write_names(ax, points, display_names(host.labels, rows), named, bold)
        picture = io.BytesIO()
        if form:
            ax.figure.savefig(picture, format=form, dpi=150, bbox_inches="tight")
    if any("Glyph" in str(warning.message) for warning in caught):
        warn(
            "matplotlib's font lacks some characters of the names; set font.family in its rcParams"
        )
    if path is not None:
        write_bytes(path, picture.getvalue())
    return ax.figure


def picture_format(path: Place) -> str:
    """The format that a path asks for, if it can be drawn."""
    form = PurePath(path).suffix.lower().lstrip(".") if isinstance(path, str | PurePath) else None
    if form not in ("png", "svg", "pdf"):
        raise InputError(
            f"a picture's path must end in .png, .svg or .pdf, unlike {str(path)[:80]!r}"
        )
    import_extra("matplotlib", "plot")
    return form


def _new_axes(points: Floats) -> Any:
    width, height = np.ptp(points, axis=0) + 1e-9 if len(points) else (1, 1)
    inches = 15 if width > 2 * height and len(points) > _MOST_NAMES else 10
    size = inches, np.clip(inches * height / width, 4, 10)
    figure = import_extra("matplotlib.figure", "plot").Figure(size)
    import_extra("matplotlib.backends.backend_agg", "plot").FigureCanvasAgg(figure)
    return figure.add_axes((0.02, 0.08, 0.96, 0.86))


def _draw_nodes(ax: Any, points: Floats, group: Group, size: float) -> None:
    if len(group.members):
        size = max(size * 1.2, 6) if group.stands_out else size
        ax.plot(
            *points[group.members].T,
            linestyle="none",
            marker=group.style,
            markersize=size + 5 * (group.style == "X"),
            color=group.colour,
            markeredgecolor="white",
            markeredgewidth=0.6 * (size > 4),
            label=f"{group.title} ({len(group.members):,})",
            zorder=4 + group.stands_out,
        )


def _draw_links(ax: Any, points: Floats, group: Group, total: int) -> None:
    if count := len(group.members):
        thin = float(np.clip(20 / np.sqrt(total), 0.15, 1.2))
        lines = import_extra("matplotlib.collections", "plot").LineCollection(
            points[group.members],
            colors=group.colour,
            linestyles=group.style,
            linewidths=np.clip(12 / np.sqrt(count), 0.25, 2.2) if group.stands_out else thin,
            alpha=1 if group.stands_out or group.colour == GREY else 0.5,
            label=f"{group.title} ({count:,})",
            zorder=1 + group.stands_out,
        )
        ax.add_collection(lines)


def _frame(ax: Any, title: str) -> None:
    ax.set_title(title, fontsize=14)
    ax.set_axis_off()
    ax.margins(0.07)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.apply_aspect()
    if ax.get_legend_handles_labels()[0]:
        legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, frameon=False)
        for handle in legend.legend_handles:
            handle.set(markersize=9, alpha=1, linewidth=2)


def _named(topology: Topology, focus: Ints) -> list[int]:
    """The nodes to name, foremost first: all if they are few, else the focus if that is."""
    nodes = focus.tolist()
    if topology.nodes <= _MOST_NAMES:
        nodes += np.argsort(-topology.degrees, kind="stable").tolist()
    named = list(dict.fromkeys(nodes))
    return named if len(named) <= _MOST_NAMES else []


def _write_names(
    ax: Any, points: Floats, names: Sequence[Hashable], nodes: list[int], bold: set[int]
) -> None:
    """Put each name at a corner of its node where it hides no other, or leave it out."""
    halo = import_extra("matplotlib.patheffects", "plot").withStroke(linewidth=2.5, foreground="w")
    boxes: list[Any] = []
    spots = ax.transData.transform(points[nodes])
    for node in nodes:
        name = printable(names[node])
        for right, up in _CORNERS:
            text = ax.annotate(
                name if len(name) <= 32 else name[:31] + "\u2026",
                points[node],
                (5 * right, 4 * up),
                textcoords="offset points",
                horizontalalignment="left" if right > 0 else "right",
                verticalalignment="bottom" if up > 0 else "top",
                fontsize=_FONT,
                fontweight="bold" if node in bold else "normal",
                path_effects=[halo],
                parse_math=False,
                usetex=False,
                zorder=6,
            )
            box = text.get_window_extent()
            if not box.count_overlaps(boxes) and not box.count_contains(spots):
                boxes.append(box)
                break
            text.remove()
