"""The shape of the package. `.importlinter` holds its layers."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import get_args

from problems import FORMAT_1, solve, specimen

import fela
from fela.analysis.run import SEARCHES
from fela.problem.kinds import KINDS, KindName
from fela.proof.claims import SORTS
from fela.proof.kinds import RULES

# This runs the command itself, and lists every module that was loaded by the end.
CHECK = """
import sys
import fela
from fela.app.cli import app

for folder in sys.argv[1:]:
    assert fela.check_result(folder) == [] and str(fela.load_result(folder))
    assert app(["check", folder], standalone_mode=False) == 0
print(*sys.modules, file=sys.stderr)
"""
SOLVING = (
    *("fela.conic", "fela.analysis.formulations", "fela.analysis.refinement", "fela.analysis.searches"),
    *("clarabel", "cvxopt", "highspy"),
)


def test_no_two_classes_share_a_name():
    sources = [path.read_text(encoding="utf-8") for path in Path(fela.__file__).parent.rglob("*.py")]
    names = Counter(re.findall(r"^class ([A-Z]\w*)", "\n".join(sources), re.MULTILINE))
    assert "Problem" in names and [name for name, count in names.items() if count > 1] == []


def test_every_path_in_the_architecture_exists():
    root = Path(__file__).parents[1]
    page = (root / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = set(re.findall(r"`([\w./-]+/(?:\w+\.py)?)`", page))
    assert len(paths) > 50
    assert [path for path in paths if not ((root / path).exists() or (root / "fela" / path).exists())] == []


def test_every_public_name_resolves_to_something_callable():
    assert all(callable(getattr(fela, name)) for name in fela.__all__ if name != "__version__")


def test_every_kind_of_analysis_is_in_every_table():
    assert set(get_args(KindName)) == set(KINDS) == set(RULES)
    assert set(SEARCHES) == {name for name, kind in KINDS.items() if kind.mechanical}


def test_the_store_knows_every_claim_that_some_analysis_can_make():
    problem = specimen({"cohesion": 1})
    assert {claim.sort for rules in RULES.values() for claim in rules(problem).checks()} == set(SORTS)


def test_checking_a_result_loads_no_solver_or_formulation(tmp_path):
    adrift = solve(specimen({"cohesion": 1}, supports=[{"type": "roller", "path": [[0, 0], [0, 1]]}]))
    assert adrift.save(tmp_path, plots=False).status == "unsupported"
    stored = FORMAT_1.with_name("release-0.2")
    folders = tmp_path, FORMAT_1 / "limit", FORMAT_1 / "shakedown", stored / "overall", stored / "seepage"
    ran = subprocess.run([sys.executable, "-c", CHECK, *folders], capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    loaded = ran.stderr.split()
    assert "fela.proof.prover" in loaded and [name for name in loaded if name.startswith(SOLVING)] == []
