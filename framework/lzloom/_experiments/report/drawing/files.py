"""A chart as SVG, PDF and PNG. The same chart gives the same bytes."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Iterator
from typing import Any

from lzloom._experiments.report.charts import Chart
from lzloom._experiments.report.drawing.figure import Drawing, draw
from lzloom._experiments.report.drawing.style import styled
from lzloom._experiments.report.escapes import for_html

_OPTIONS: dict[str, dict[str, Any]] = {
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},
}


def files_of(chart: Chart, kinds: list[str]) -> dict[str, bytes]:
    """It is laid out once for all the kinds."""
    drawing, files = draw(chart), {}
    figure = drawing.figure
    with styled(chart.view.stylesheet):
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine(None)
        for axes in figure.axes:  # or each kind would search for the places of the labels again
            axes.set_position([round(edge, 6) for edge in axes.get_position().bounds])
        for kind in kinds:
            output = io.BytesIO()
            figure.savefig(output, format=kind, **_OPTIONS[kind])
            files[kind] = output.getvalue()
    if "svg" in files:
        files["svg"] = _with_spots(files["svg"].decode(), drawing).encode()
    return files


def _with_spots(svg: str, drawing: Drawing) -> str:
    """Number the ids of each series, and lay unseen shapes with titles over the marks."""
    count = itertools.count()
    svg = re.sub(r'<g id="series-\d+', lambda found: f"{found[0]}-{next(count)}", svg)
    spots = "\n".join(_spots(drawing))
    return f'{svg[: svg.rindex("</svg>")]}<g fill="none" pointer-events="all">{spots}</g></svg>\n'


def _spots(drawing: Drawing) -> Iterator[str]:
    """Cases in one place share a title."""
    figure = drawing.figure
    scale, top = 72 / figure.dpi, figure.bbox.height
    shapes: dict[tuple[str, str], tuple[int, list[str]]] = {}
    for axes, places, series, hint in drawing.spots:
        box, pixels = axes.bbox, axes.transData.transform(places)
        xs = sorted(min(max(x, box.x0), box.x1) * scale for x, _ in pixels)
        ys = sorted((top - y) * scale for _, y in pixels)
        if len(places) > 1:
            size = f'width="{xs[1] - xs[0]:.1f}" height="{ys[1] - ys[0]:.1f}"'
            shape = "rect", f'x="{xs[0]:.1f}" y="{ys[0]:.1f}" {size}'
        elif box.padded(0.5).contains(*pixels[0]):
            shape = "circle", f'cx="{xs[0]:.1f}" cy="{ys[0]:.1f}" r="3.5"'
        else:
            continue
        shapes.setdefault(shape, (series, []))[1].extend(hint.split("\n"))
    for (tag, place), (series, lines) in shapes.items():
        title = "\n".join(map(for_html, lines))
        yield f'<{tag} {place} data-series="{series}"><title>{title}</title></{tag}>'
