"""The parts that every report has: its head, its title block, its numbered sections and its warnings."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files

from fela.problem.model import Problem
from fela.results.report.markup import Markup, bullets, joined, named_values, tag
from fela.results.store.folder import REPORT_MARK

# Nothing runs and nothing is fetched, whatever the text holds.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def html_page(title: str, *body: object) -> str:
    """A whole HTML file, which needs no other."""
    head = joined(
        Markup(f'<meta charset="utf-8">{REPORT_MARK}'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title or "fela report"),
        tag("style", Markup(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))),
    )
    return f'<!DOCTYPE html>\n<html lang="en">{tag("head", head)}\n{tag("body", *body)}</html>\n'


def title_block(problem: Problem, subtitle: str) -> Iterator[Markup]:
    """The title, and whichever of the project, author, date and units the problem gives."""
    yield tag("h1", problem.title or "Untitled problem")
    yield tag("p", subtitle, css_class="subtitle")
    given = [(name.capitalize(), getattr(problem, name)) for name in ("project", "author", "date", "units")]
    if rows := [row for row in given if row[1]]:
        yield named_values(rows)


def numbered_sections(sections: Mapping[str, Sequence[Markup]]) -> Iterator[Markup]:
    """Each section that has any content, under its number and heading."""
    headings = [heading for heading, parts in sections.items() if parts]
    for number, heading in enumerate(headings, 1):
        yield tag("section", tag("h2", f"{number}. {heading}"), *sections[heading])


def warning_list(warnings: Sequence[str]) -> Markup:
    """The warnings, or a line to say that there are none."""
    return bullets(warnings) if warnings else tag("p", "None.")
