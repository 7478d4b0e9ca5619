"""Opening what an earlier release of fela stored. No other module knows of releases.

Each class says how one release's results differ from those of the next. The rest of fela is handed plain
values: a standard for the checker, conventions for the layout, and sentences for the user. When a change
alters what a stored result means, the release before it gets a class of its own here.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from fela.domain.geometry.conventions import USUAL
from fela.problem.model import Problem
from fela.proof.check.standards import LOOSE, STRICT, Standard
from fela.proof.claims import RATCHETING, Claims
from fela.results.store.seals import SEAL

# What result.json holds.
Record = dict[str, Any]


class Release:
    """How to open and check one stored record. As it stands, this is for today's."""

    standard: Standard = STRICT
    conventions = USUAL
    # Today's name for each claim that was stored under another.
    renamed: Mapping[str, str] = MappingProxyType({})
    # The dotted keys of result.json that were added later.
    lacks: tuple[str, ...] = ()
    # It sealed result.json, so that a removed warning shows.
    seals = True
    # The openings of the warnings that it gave in just the cases in which they are given today.
    steady_warnings: tuple[str, ...] = ()
    # All that its numbers rest on can be worked out again: no lower bound has a doubt, and each estimate
    # has the evidence that it converged.
    keeps_all_evidence = True

    def __init__(self, stored: Record) -> None:
        self.stored = stored

    @property
    def has_seal(self) -> bool:
        """Whether the record has a seal, or should have. Saving an older result again gives it one."""
        return self.seals or SEAL in self.stored

    def upgraded(self) -> Record:
        """The record with every key that opening a result needs."""
        return self.stored

    def expected(self, proved: Record, claims: Claims) -> Record:
        """What the record should hold, given the one that today's code makes from the same fields."""
        return self.without_later_keys(_without(proved, self.lacks))

    def without_later_keys(self, proved: Record) -> Record:
        """A record from before water in time has none of its keys, unless it was saved again."""
        later = "piezometers", "seepage.table", "seepage.error", "seepage.volumes"
        return proved if "piezometers" in self.stored else _without(proved, later)

    def about_tolerance(self) -> str:
        return f"It was checked at a tolerance of {self.standard.tolerance:.0e}."

    def caveats(self) -> Iterator[str]:
        """What the release left out, which no check of its result can make up for."""
        yield from ()

    @classmethod
    def corrections(cls, problem: Problem) -> list[str]:
        """Where it could prove a false bound for this problem, and pass it. Each follows "it could"."""
        return []


class _Release03(Release):
    def expected(self, proved: Record, claims: Claims) -> Record:
        """Only a result saved again has its rigid blocks. No ratcheting limit was kept under collapse."""
        found = super().expected(proved, claims)
        found |= {"ratcheting_limit": claims[RATCHETING].value} if RATCHETING in claims else {}
        return found if "blocks" in self.stored else _without(found, ("blocks",))


class _Release02(_Release03):
    conventions = replace(USUAL, aligns_ground=False, guides_columns=False, reads_slower_side=False)
    lacks: tuple[str, ...] = "overall.deep", "overall.walls", "csv_files"
    seals = False
    steady_warnings: tuple[str, ...] = (
        "The mechanism is a sliver",
        "A load ends at",
        "With dilation under",
        "The lower bound is negative",
        "The seismic force holds",
    )

    def caveats(self) -> Iterator[str]:
        if self.stored.get("overall"):
            yield (
                "fela 0.2 didn't look for a deep slip through the held ground, which may be under this "
                "overall."
            )

    @classmethod
    def corrections(cls, problem: Problem) -> list[str]:
        materials, factors = [each for _, each in problem.zones], problem.partial_factors
        models, wet = {each.model for each in materials}, problem.water or any(each.ru for each in materials)
        faults = {
            "misplace water at a wall, in a hole or under an overhang": wet,
            "misjudge SHANSEP's strength under an overhang or a factor on weight": "shansep" in models,
            "straighten an envelope, or divide only part of it by the greater factor": "envelope" in models,
            "leave an initial stress unfactored": problem.initial_stress and factors.fixed_loads != 1,
            "cut reinforcement at a roller, or lock a joint with it": problem.reinforcements,
        }
        return [fault for fault, applies in faults.items() if applies]


class _Release01(_Release02):
    standard = LOOSE
    conventions = replace(
        _Release02.conventions,
        tidies_outline=False,
        keeps_water_and_loads=False,
        guides_stress=False,
        allows_for_kinks=False,
        solves_wedges=False,
        counts_out_of_plane=False,
    )
    renamed = MappingProxyType({"nil": "no_capacity", "endless": "unlimited"})
    steady_warnings = ()
    keeps_all_evidence = False

    def upgraded(self) -> Record:
        return {"shakedown": None} | self.stored

    def expected(self, proved: Record, claims: Claims) -> Record:
        """It stored no evidence for some of its estimates, which are therefore taken as they stand."""
        stored, analysis = self.stored, proved["analysis"]
        unproved = {"shakedown": ("elastic_error", "ratcheting_limit"), "elastic": ("elastic_error",)}
        found = super().expected(proved, claims) | {"shakedown": None}
        found |= {key: stored[key] for key in unproved.get(analysis, ())}
        if analysis == "elastic" and not claims and stored["stopped"] == "gap":
            found["status"] = "never_collapses"
        # Only a result that was saved again says where its mechanism is.
        return found if "mechanism" in stored else _without(found, ("mechanism",))

    def about_tolerance(self) -> str:
        return (
            f"It was checked at a tolerance of {LOOSE.tolerance:.0e}, that of the release that stored it. "
            "That release kept no fields for an elastic error, a ratcheting limit or ground that never "
            "yields, and its shakedown and elastic limits leave out σz. "
            f"Solve it again for a proof to {STRICT.tolerance:.0e}."
        )

    def caveats(self) -> Iterator[str]:
        if self.stored["analysis"] in ("shakedown", "elastic"):
            yield "fela 0.1 left σz out of these limits."

    @classmethod
    def corrections(cls, problem: Problem) -> list[str]:
        own = ["lay water wrongly beside a kink or step in its table"] if problem.water else []
        return own + super().corrections(problem)


def release_of(stored: Record) -> Release:
    """The release that made a record. Only one that 0.1 could have written gets its loose standard."""
    number = tuple(map(int, re.findall(r"\d+", stored["version"])[:2]))
    if number >= (0, 3):
        return _Release03(stored) if number == (0, 3) else Release(stored)
    later_parts = stored.get("overall") is not None or stored.get("seepage") is not None
    if number == (0, 1) and stored.get("tolerance") == LOOSE.tolerance and not later_parts:
        return _Release01(stored)
    return _Release02(stored)


def sample_corrections(problem: Problem) -> list[str]:
    """The corrections since the release whose reliability databases have no edition."""
    return _Release02.corrections(problem)


def _without(tree: Any, keys: tuple[str, ...], path: str = "") -> Any:
    """A copy of a record without these dotted keys."""
    if isinstance(tree, list):
        return [_without(each, keys, path) for each in tree]
    if isinstance(tree, dict):
        return {key: _without(tree[key], keys, f"{path}{key}.") for key in tree if path + key not in keys}
    return tree
