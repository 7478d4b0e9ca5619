"""The benchmarks write each table into the page that shows it."""

import pytest

from benchmarks import tables

PAGE = "Before.\n\n<!-- {} -->\n\n{}\n\n<!-- end -->\n\nAfter.\n"


@pytest.fixture
def pages(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "ROOT", tmp_path)
    monkeypatch.setattr(tables, "MISSES", [])
    pages = {"today": tmp_path / "docs" / "speed.md", "release": tmp_path / "benchmarks" / "README.md"}
    for name, page in pages.items():
        page.parent.mkdir()
        page.write_text(PAGE.format(name, "old"), encoding="utf-8")
    return pages


@pytest.mark.parametrize("table", ["today", "release"])
def test_only_the_named_table_is_rewritten(pages, table):
    tables.publish(table, iter([("a", "b"), (1, 2)]))
    for name, page in pages.items():
        content = "| a | b |\n|---|---|\n| 1 | 2 |" if name == table else "old"
        assert page.read_text(encoding="utf-8") == PAGE.format(name, content)
    assert not tables.MISSES


@pytest.mark.usefixtures("pages")
def test_a_table_that_no_page_shows_is_a_miss():
    tables.publish("unknown", iter([("a",)]))
    assert tables.MISSES == ["no page shows the table unknown"]
