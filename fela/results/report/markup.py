"""HTML in which a plain string is always text, and is escaped. Only what these functions return is markup."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    """A string that is HTML already."""


def joined(*parts: object) -> Markup:
    """Text and markup, one after another."""
    return Markup("".join(part if isinstance(part, Markup) else escape(str(part)) for part in parts))


def tag(name: str, *parts: object, css_class: str = "") -> Markup:
    """An element that holds these parts."""
    opening = f'{name} class="{css_class}"' if css_class else name
    return Markup(f"<{opening}>{joined(*parts)}</{name}>")


def bullets(items: Iterable[object]) -> Markup:
    """A bulleted list."""
    return tag("ul", *(tag("li", item) for item in items))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    """A table, with a dash in each cell that is None."""
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings))) if headings else ""
    body = (tag("tr", *(tag("td", "–" if cell is None else cell) for cell in row)) for row in rows)
    return tag("table", head, tag("tbody", *body))


def named_values(rows: Iterable[tuple[str, object]]) -> Markup:
    """A table of names and their values, in the style of the inputs."""
    return tag("div", table((), rows), css_class="inputs")


def picture(png: bytes, name: str, caption: str) -> Markup:
    """A captioned picture, held within the page."""
    image = Markup(f'<img alt="{escape(name)}" src="data:image/png;base64,{b64encode(png).decode()}">')
    return tag("figure", image, tag("figcaption", caption))
