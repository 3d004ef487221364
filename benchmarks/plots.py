"""Line plots for the docs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

Lines = Mapping[str, Sequence[tuple[float, float]]]


def save_panels(path: Path, x_label: str, panels: Mapping[str, Lines], y_label: str = "") -> None:
    """A row of panels with logarithmic axes, by their titles."""
    from matplotlib import figure, rc_context  # noqa: PLC0415 - only for --plot

    page = figure.Figure(figsize=(3.3 * len(panels), 3.2), layout="constrained")
    row = page.subplots(1, len(panels), squeeze=False, sharey=bool(y_label))[0]
    for axes, (title, lines) in zip(row, panels.items(), strict=True):
        for name, points in lines.items():
            axes.loglog(*zip(*points, strict=True), marker=".", label=name)
        axes.set(title=title, xlabel=x_label)
        axes.grid(alpha=0.3)
    row[0].set_ylabel(y_label)
    row[0].legend(fontsize="small")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "lzloom"}):
        page.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
