"""A figure as a picture in a page, with its caption and its alt text."""

import base64
import html
import io
import re

from matplotlib.figure import Figure

from ..errors import InputError
from .markup import inline, show_html

LARGEST_SVG = 150_000  # characters; with more points than this holds, a bitmap is lighter


def figure(drawing: Figure, *, caption: str, alt: str) -> None:
    """Show a figure. `caption` says what to conclude; `alt` says what is drawn."""
    if not isinstance(drawing, Figure):
        raise InputError("A Matplotlib figure is needed. End its function with `return fig`.")
    svg = to_svg(drawing)
    if len(svg) <= LARGEST_SVG:
        source = data_address(svg.encode(), "svg+xml")
    else:
        bitmap = io.BytesIO()
        drawing.savefig(bitmap, format="png", dpi=144)
        source = data_address(bitmap.getvalue(), "png")
    image = image_tag(source, alt, page_width(drawing))
    show_html(f'<figure class="lesson-figure">{image}{caption_tag(caption)}</figure>')


def to_svg(drawing: Figure) -> str:
    """The figure as compact SVG, in which equal parts of two figures are equal text."""
    text = io.StringIO()
    drawing.savefig(
        text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
    )
    svg = text.getvalue()
    svg = re.sub(r"<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)  # serial numbers, which nothing refers to
    svg = re.sub(r"(\d\d\.\d\d)\d+", r"\1", svg)  # a hundredth of a point is fine enough
    return re.sub(r"\s+", " ", svg).replace("> <", "><")


def page_width(drawing: Figure) -> int:
    """The figure's width in CSS pixels, so that its text has one size throughout the book."""
    return round(96 * drawing.get_figwidth())


def data_address(picture: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"


def image_tag(source: str, alt: str, width: int) -> str:
    if not alt.strip():
        raise InputError("The alt text is empty. Say what is drawn, for those who cannot see it.")
    return f'<img src="{source}" alt="{html.escape(" ".join(alt.split()))}" width="{width}">'


def caption_tag(caption: str) -> str:
    return f'<figcaption class="lesson-caption">{inline(caption)}</figcaption>'
