"""A drawing as PDF. This module needs matplotlib."""

from __future__ import annotations

import io
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_pdf import PdfFile, RendererPdf
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from lzloom._experiments.report.drawing import Drawing, Shape, Text
from lzloom._experiments.report.escapes import code_of, visible

_POINTS = 0.75  # for each pixel
_SERIF = 1.12  # this font is small for its size
_STYLE = {"pdf.fonttype": 42, "pdf.use14corefonts": False}  # publishers refuse Type 3 fonts


def as_pdf(drawing: Drawing) -> bytes:
    """Draws on the renderer itself, which is faster than a figure, and reads no text as TeX."""
    output, width, height = (
        io.BytesIO(),
        drawing.width * _POINTS / 72,
        drawing.height * _POINTS / 72,
    )
    to_page = Affine2D().scale(_POINTS, -_POINTS).translate(0, height * 72)
    with matplotlib.rc_context(_STYLE):
        facts = {"Title": visible(drawing.title), "CreationDate": None}
        file = PdfFile(output, metadata=facts)
        file.newPage(width, height)
        renderer = RendererPdf(file, 72, height, width)
        for item in drawing.items:
            if isinstance(item, Text):
                _write(renderer, item, to_page)
            else:
                _draw(renderer, item, to_page)
        renderer.finalize()
        file.finalize()
        file.close()
    return output.getvalue()


def _draw(renderer: Any, shape: Shape, to_page: Any) -> None:
    pen, is_area = renderer.new_gc(), shape.fill != "none"
    pen.set_linewidth(0 if shape.stroke == "none" else shape.width * _POINTS)
    pen.set_foreground(shape.fill if shape.stroke == "none" else shape.stroke)
    if shape.is_dashed:
        pen.set_dashes(0, [3, 2.25])
    path = Path([*shape.places, shape.places[0]], closed=True) if is_area else Path(shape.places)
    renderer.draw_path(
        pen, path, to_page, matplotlib.colors.to_rgb(shape.fill) if is_area else None
    )


def _write(renderer: Any, text: Text, to_page: Any) -> None:
    file = f"{matplotlib.get_data_path()}/fonts/ttf/STIXGeneral.ttf"  # quick to embed
    font = font_manager.FontProperties(fname=file, size=text.size * _POINTS * _SERIF)
    has = font_manager.get_font(file).get_char_index
    line = "".join(char if has(ord(char)) else code_of(char) for char in visible(text.text))
    if not line:
        return
    length = renderer.get_text_width_height_descent(line, font, ismath=False)[0]
    back = length * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    x, y = to_page.transform(text.place) - Affine2D().rotate_deg(text.angle).transform((back, 0))
    pen = renderer.new_gc()
    pen.set_foreground(text.colour)
    renderer.draw_text(pen, x, y, line, font, text.angle, ismath=False)
