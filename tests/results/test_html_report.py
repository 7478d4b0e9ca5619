"""The report, as a file and in a real browser, and the notebook's card."""

import json
import os
import re
import shutil
import subprocess
from html import escape
from html.parser import HTMLParser

import pytest
from problems import command_here, solve
from shown_problems import squeezed_block

import fela
from fela.results.report.document import write_report
from fela.results.store.folder import REPORT_MARK
from fela.results.text.numbers import rounded

TITLE = "</title><script>document.title = 'ran'</script> & 擁壁"
MATERIAL, LOAD = "<img src=x onerror=\"document.title = 'ran'\">", "</td><h6>ram"
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + "\n"


@pytest.fixture(scope="module")
def result():
    return solve(squeezed_block(TITLE, MATERIAL, LOAD))


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a report")
    result.save(folder, plots=False)
    done = command_here("report", folder)
    assert (done.returncode, done.stderr) == (0, "")
    return folder / "report.html"


def test_it_is_complete_and_self_contained(result, report):
    html = report.read_text(encoding="utf-8")
    page = Page(html)
    assert REPORT_MARK in html
    assert [link[:22] for link in page.links] == ["data:image/png;base64,"] * 3
    bounds = rounded(result.lower, -1), rounded(result.upper, 1)
    for words in (
        *bounds,
        "The proof was checked.",
        result.to_dict()["input_hash"],
        fela.__version__,
        "Plane strain",
    ):
        assert words in page.text


@pytest.mark.skipif(BROWSER is None, reason="no Chromium on the PATH")
def test_a_browser_shows_names_as_text_and_prints_it(report, tmp_path):
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    flags += " disable-component-update dump-dom" + " no-sandbox" * (
        hasattr(os, "geteuid") and os.geteuid() == 0
    )
    options = [
        *flags.split(),
        f"user-data-dir={tmp_path / 'profile'}",
        f"print-to-pdf={tmp_path / 'report.pdf'}",
    ]
    line = [BROWSER, *(f"--{option}" for option in options), report.as_uri()]
    built = subprocess.run(line, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
    page = Page(built)
    assert f"<title>{escape(TITLE, quote=False)}</title>" in built
    assert not page.tags & {"script", "h6"}
    assert len(page.links) == 3
    assert all(name in page.text for name in (TITLE, MATERIAL, LOAD))
    printed = (tmp_path / "report.pdf").read_bytes()
    assert 2 <= len(re.findall(rb"/Type /Page\b", printed)) <= 6
    assert printed.count(b"/Subtype /Image") >= 3


def test_it_says_when_a_result_does_not_hold(result, tmp_path):
    result.save(tmp_path, plots=False)
    record = json.loads((tmp_path / "result.json").read_bytes())
    (tmp_path / "result.json").write_text(json.dumps(record | {"lower": 25.0}))
    path, faults, _ = write_report(tmp_path)
    text = Page(path.read_text(encoding="utf-8")).text
    assert "This result does not hold." in text
    assert faults[0] in text
    assert "The proof was checked." not in text
    (tmp_path / "result.json").write_text(json.dumps(record | {"lower": "plenty"}))
    with pytest.raises(fela.InputError, match="'plenty', which is no number"):
        write_report(tmp_path)


def test_someone_elses_report_is_kept(result, tmp_path):
    result.save(tmp_path, plots=False)
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(fela.InputError, match="won't replace it"):
        write_report(tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_the_notebook_card_keeps_text_as_text(result):
    page = Page(result._repr_html_())
    assert TITLE in page.text
    assert rounded(result.lower, -1) in page.text
    assert "script" not in page.tags
