"""The shape of the package. `.importlinter` holds its layers."""

import subprocess
import sys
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
