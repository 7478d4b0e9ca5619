"""HTML in which a plain string is always text. Only what these functions return is markup."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    """A string that is HTML already."""


def joined(*parts: object) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(str(part)) for part in parts))


def tag(name: str, *parts: object, kind: str = "") -> Markup:
    opening = f'{name} class="{kind}"' if kind else name
    return Markup(f"<{opening}>{joined(*parts)}</{name}>")


def bullets(items: Iterable[object]) -> Markup:
    return tag("ul", *(tag("li", item) for item in items))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings))) if headings else ""
    body = (tag("tr", *(tag("td", "–" if cell is None else cell) for cell in row)) for row in rows)
    return tag("table", head, tag("tbody", *body))


def picture(png: bytes, name: str, caption: str) -> Markup:
    image = Markup(f'<img alt="{escape(name)}" src="data:image/png;base64,{b64encode(png).decode()}">')
    return tag("figure", image, tag("figcaption", caption))
