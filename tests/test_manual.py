"""The manual's examples, run as they are written."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from problems import command

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?:Save this as `(\S+)`[^`]*)?```(\w+)\n(.*?)```", re.DOTALL)


def run_commands(block, folder):
    """Each `fela` line must succeed, and print the lines that the block shows after it."""
    printed = ""
    for line in block.replace("\\\n", "").splitlines():
        if "# a window" in line:
            continue
        if line.startswith(("fela ", "$ fela ")):
            run = command(*shlex.split(line.removeprefix("$ "), comments=True)[1:], cwd=folder)
            assert run.returncode == 0, run.stderr
            printed = run.stdout
        else:
            assert line in printed


@pytest.mark.parametrize(
    "pages",
    [
        "tutorial",
        pytest.param("tutorial results", marks=pytest.mark.slow),
        pytest.param("studies", marks=pytest.mark.slow),
        "figures",
        "mechanisms",
        pytest.param("water reinforcement reliability", marks=pytest.mark.slow),
        pytest.param("wall-design design", marks=pytest.mark.slow),
    ],
)
def test_the_examples_run(pages, tmp_path):
    text = "".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8") for page in pages.split())
    # The cluster's commands are tested with the studies.
    blocks = [block for block in BLOCK.findall(text) if "dask scheduler" not in block[2]]
    script = ""
    for name, language, block in blocks:
        if language in ("toml", "csv"):
            (tmp_path / (name or "excerpt")).write_text(block, encoding="utf-8")
        elif language == "python":
            script += block
        else:
            run_commands(block, tmp_path)
    assert script
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("benchmarks/*.md"))],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_links_lead_somewhere_and_tables_are_filled(page):
    text = page.read_text(encoding="utf-8")
    assert "-->\n<!-- end -->" not in text
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}
