"""Ways to write a problem again that can't change its answer."""

import json
from collections.abc import Collection
from zlib import crc32

import numpy as np

from benchmarks.hunt.rewritings import frames, parts, stages, strengths, water
from benchmarks.hunt.shapes import Tables

REWRITINGS = *strengths.rewriting, *water.rewriting, *parts.rewriting, *stages.rewriting, *frames.rewriting


def rewritten(tables: Tables, seed: int, only: Collection[str] = ()) -> tuple[Tables, list[str]]:
    """The twin, and the rewritings that made it: several at once, or else `only` those named."""
    used = []
    for each in REWRITINGS:
        if "stages" in tables and not each.staged:
            continue
        random = np.random.default_rng([seed, crc32(each.name.encode())])
        # A problem that nothing else has changed takes the last one, which always applies.
        tried = random.random() < each.chance or (each is REWRITINGS[-1] and not used)
        # Unlike deepcopy, this parts two entries that share a list of points.
        if (each.name in only if only else tried) and (twin := each.rewrite(_copy(tables), random)):
            tables, used = twin, [*used, each.name]
    return tables, used


def _copy(tables: Tables) -> Tables:
    return json.loads(json.dumps(tables))
