"""The report.html of a reliability study."""

from fela.app.reliability.probability import Reliability
from fela.base.version import __version__
from fela.problem.model import Problem
from fela.results.report.assumptions import assumptions
from fela.results.report.inputs import inputs
from fela.results.report.markup import bullets, picture, table, tag
from fela.results.report.page import html_page, numbered_sections, title_block, warning_list

_CAPTIONS = {
    "convergence": "The interval allows for sampling, and for the samples that are undecided.",
    "realisation": "The first sample that fell, if any did. The line is round the ground that moves.",
    "movement": "Each sample that fell counts with the mechanism that proved it, not always its weakest.",
}
_METHOD = (
    "A sample falls if it can't carry its loads at their stated values, by any slip, however shallow.",
    "Each is proved to stand by a stress field, or to fall by a mechanism, or else is undecided.",
    "A field is even over each of its cells. A draw that the model can't take is moved to the nearest that "
    "it can.",
    "The probability is only as good as the distributions and correlations that were given.",
)


def report_html(problem: Problem, found: Reliability, pictures: dict[str, bytes]) -> str:
    """The whole page, with these pictures in it."""
    headline, counts = found.sentences
    rows = [
        (name.capitalize(), f"{getattr(found, name):,}")
        for name in ("samples", "fell", "stood", "undecided", "clipped")
    ]
    again = f"fela run problem.toml --seed {found.seed} --sample N"
    sections = {
        "Result": [tag("p", headline, css_class="headline"), tag("p", counts), table((), rows)],
        "Warnings": [warning_list(found.warnings)],
        "Pictures": [picture(content, name, _CAPTIONS[name]) for name, content in pictures.items()],
        "Assumptions": [bullets([*_METHOD, *assumptions(problem)])],
        "Inputs": list(inputs(problem)),
        "Record": [
            tag(
                "p",
                f"Made by fela {__version__}. Any sample is made again, as a result that can be checked, by ",
                tag("code", again),
                ".",
            )
        ],
    }
    title = title_block(
        problem, "The probability of failure, by finite-element limit analysis of each sample"
    )
    return html_page(problem.title, *title, *numbered_sections(sections))
