"""Plots for the docs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

Lines = Mapping[str, Sequence[tuple[float, float]]]


def save_panels(path: Path, x_label: str, panels: Mapping[str, Lines], y_label: str = "") -> None:
    """A row of panels with logarithmic axes, by their titles."""
    page = _page(3.3 * len(panels), 3.2)
    row = page.subplots(1, len(panels), squeeze=False, sharey=bool(y_label))[0]
    for axes, (title, lines) in zip(row, panels.items(), strict=True):
        for name, points in lines.items():
            axes.loglog(*zip(*points, strict=True), marker=".", label=name)
        axes.set(title=title, xlabel=x_label)
        axes.grid(alpha=0.3)
    row[0].set_ylabel(y_label)
    row[0].legend(fontsize="small")
    _save(page, path)


def save_points(path: Path, title: str, points: Mapping[str, tuple[float, float]]) -> None:
    """Size against speed. A name with a dash is a peer's."""
    page = _page(7, 4)
    axes = page.subplots()
    for name, point in points.items():
        axes.semilogx(*point, "o", color="gray" if "-" in name else "C0")
        axes.annotate(name, point, xytext=(5, 3), textcoords="offset points")
    axes.set(title=title, xlabel="compression speed, MB/s", ylabel="compressed size, MB")
    axes.margins(0.1)
    axes.grid(alpha=0.3)
    _save(page, path)


def _page(width: float, height: float) -> Any:
    from matplotlib.figure import Figure  # noqa: PLC0415 - only for --plot

    return Figure(figsize=(width, height), layout="constrained")


def _save(page: Any, path: Path) -> None:
    from matplotlib import rc_context  # noqa: PLC0415 - only for --plot

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "lzloom"}):
        page.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
