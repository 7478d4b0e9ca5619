"""Folders that fela 0.2.0 stored. Never regenerate them. The larger ones' VTU files were deleted."""

import json
import shutil
from pathlib import Path

import pytest

import fela

RELEASE = Path(__file__).parent / "release-0.2"
RESULTS = "overall", "members", "seepage", "sweep/cases/a7e9dfda0ab9"


def copied(name, tmp_path):
    return shutil.copytree(RELEASE / name, tmp_path / name)


def within(stored, today):
    """Whether all that was stored is still given. Keys may have been added."""
    if isinstance(stored, dict):
        return all(within(value, today[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(today) and all(map(within, stored, today))
    return today == (pytest.approx(stored, rel=1e-9, abs=1e-9) if isinstance(stored, float) else stored)


@pytest.mark.parametrize("name", RESULTS)
def test_results_open_whole_and_hold(name, tmp_path):
    folder = copied(name, tmp_path)
    stored, today = json.loads((folder / "result.json").read_text()), fela.load_result(folder).to_dict()
    assert fela.check_result(folder) == []
    assert [key for key in stored.keys() - {"files"} if not within(stored[key], today[key])] == []
