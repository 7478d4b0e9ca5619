"""Seeded problems, which go through every pair of features that can meet."""

from functools import cache
from itertools import combinations, permutations

import numpy as np

from benchmarks.hunt.features import actions, ground, members, rigid, water
from benchmarks.hunt.features.site import Feature, Site
from benchmarks.hunt.shapes import Tables, ground_of

FEATURES = *ground.feature, *members.feature, *rigid.feature, *water.feature, *actions.feature
TODAY = "today"
_ALWAYS = "shape strength load analysis form"
_LIKED = 0.75
# One coarse mesh, before its fans, gives a bracket 5 to 15 % wide. Features are drawn to matter more.
_TRIANGLES = 60
_SETTINGS = {"refine": False, "gap": 0.02}

Chosen = tuple[Feature, ...]


def _meeting(need: str, among: Chosen) -> list[Feature]:
    return [each for each in among if each.words.intersection(need.split("|"))]


def _joined(chosen: Chosen, options: list[Feature], known: Chosen, random: np.random.Generator) -> Chosen:
    """With one of the options and all that they then need, or empty if that can't be."""
    for option in sorted(options, key=lambda each: random.exponential(1 / each.weight)):
        if all(map(option.goes_with, chosen)) and (found := _completed((*chosen, option), known, random)):
            return found
    return ()


def _completed(chosen: Chosen, known: Chosen, random: np.random.Generator) -> Chosen:
    for need in " ".join([*(each.needs for each in chosen), _ALWAYS]).split():
        if not _meeting(need, chosen):
            return _joined(chosen, _meeting(need, known), known, random)
    return chosen


def _with_likes(chosen: Chosen, known: Chosen, random: np.random.Generator) -> Chosen:
    """Every problem likes water, which more features depend on than on anything else."""
    likes = [*" ".join(each.likes for each in chosen).split(), "water"]
    for liked in likes:
        if random.random() < _LIKED and not _meeting(liked, chosen):
            added = _joined(chosen, _meeting(liked, known), known, random)[len(chosen) :][:1]
            chosen += added
            likes += added[0].likes.split() if added else []
    return _completed(chosen, known, random)


@cache
def plan(version: str = TODAY) -> list[Chosen]:
    """Each problem's features. It starts from a pair that hasn't met yet, until all that can meet have."""
    known, random = tuple(each for each in FEATURES if each.since <= version), np.random.default_rng(0)
    pairs, met, found = list(combinations(known, 2)), set(), []
    for one, other in (pairs[index] for index in random.permutation(len(pairs))):
        if (one.name, other.name) not in met and _joined((one,), [other], known, random):
            found.append(_with_likes((one, other), known, random))
            met.update(permutations([each.name for each in found[-1]], 2))
    # The common pairs were met early, so this makes any run of seeds a fair sample.
    return [found[index] for index in random.permutation(len(found))]


def _degree(site: Site) -> int:
    """Degree 1 takes half as long and leaves twice the gap: in soft clay, too wide to tell."""
    if site.has("shansep"):
        return 2
    return 1 if site.has("safety", "cyclic", "hoek_brown", "power_law") else site.one_of(1, 2, 2)


def drawn(seed: int, version: str = TODAY) -> Tables:
    """A problem with only that version's features, which its title lists. Seeds go round the plan."""
    chosen = plan(version)[seed % len(plan(version))]
    site = Site(np.random.default_rng([seed, 1]), frozenset().union(*(each.words for each in chosen)))
    for feature in sorted(chosen, key=FEATURES.index):
        feature.apply(site)
    site.tables["analysis"] = _SETTINGS | {"degree": _degree(site)} | site.tables["analysis"]
    if site.has("safety") and version > "0.1":
        # Holding local slips is slow, so it is a feature of its own.
        site.tables["analysis"].setdefault("min_depth", 0.0)
    size = float(np.sqrt(ground_of(site.tables).area / _TRIANGLES / 0.43))
    return {
        "format": 1,
        "title": " ".join(each.name for each in chosen),
        "mesh": {"size": size},
    } | site.tables
