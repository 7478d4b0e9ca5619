"""Run some seeds of a table of the hunt, leaving the manual alone, or write a seed's problem and twin."""

import argparse
import sys
from pathlib import Path

import tomli_w

from benchmarks.hunt import carried_on, suction
from benchmarks.hunt.campaign import TABLES
from benchmarks.hunt.features import TODAY, drawn
from benchmarks.hunt.rewritings import rewritten
from benchmarks.hunt.solids import campaign as solids
from benchmarks.release import RELEASES
from benchmarks.tables import MISSES

tables = {
    table.__name__: table
    for table in (*TABLES, *suction.TABLES, *carried_on.TABLES, solids.solid_twins, solids.solid_totals)
}
parser = argparse.ArgumentParser(prog="python -m benchmarks.hunt", description=__doc__)
parser.add_argument("table", nargs="?", choices=tables, default="twins")
parser.add_argument("--solids", action="store_true", help="run solid_twins, or write a seed of it")
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--count", type=int, default=100, help="how many seeds")
parser.add_argument("--cores", type=int, help="how many problems to solve at once")
parser.add_argument("--cap", type=float, help="CPU seconds for one problem")
parser.add_argument("--write", type=int, metavar="SEED", help="write SEED.toml and SEED-twin.toml, and stop")
parser.add_argument("--only", nargs="+", default=(), metavar="REWRITING", help="for the twin that is written")
parser.add_argument("--release", choices=RELEASES, default=TODAY, help="write a seed of solved_before")
given = parser.parse_args()

if given.write is not None:
    if given.solids:
        pair = solids.drawn(given.write, Path())[1]
        problem, twin = pair.one, pair.other
    else:
        problem = drawn(given.write, given.release)
        twin = rewritten(problem, given.write, given.only)[0]
    for suffix, each in (("", problem), ("-twin", twin)):
        Path(f"{given.write}{suffix}.toml").write_text(tomli_w.dumps(each), encoding="utf-8")
else:
    table = solids.solid_twins if given.solids else tables[given.table]
    cap = {"cap": given.cap} if given.cap else {}
    for row in table(range(given.first, given.first + given.count), given.cores, **cap):
        print(*row, sep=" | ", flush=True)
    sys.exit(bool(MISSES))
