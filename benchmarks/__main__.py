"""Run the named tables, or all of them, and write each into the page that shows it."""

import argparse
import inspect
import sys

from benchmarks import (
    accuracy,
    chance,
    design,
    editor,
    endless,
    highs,
    in_time,
    peers,
    proofs,
    real_work,
    reinforced,
    release,
    rings,
    robustness,
    shakedown,
    slopes,
    solid_solver,
    solids,
    speed,
    surveys,
    timing,
    walls,
    water,
    wheels,
)
from benchmarks.hunt import campaign, carried_on, suction
from benchmarks.hunt.solids import campaign as solid_campaign
from benchmarks.tables import MISSES, publish

TABLES = {
    table.__name__: table
    for module in (
        accuracy,
        rings,
        endless,
        slopes,
        shakedown,
        wheels,
        walls,
        water,
        in_time,
        reinforced,
        chance,
        design,
        robustness,
        proofs,
        campaign,
        solid_campaign,
        suction,
        carried_on,
        surveys,
        timing,
        release,
        real_work,
        speed,
        solids,
        solid_solver,
        editor,
        highs,
        peers,
    )
    for table in module.TABLES
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME")
parser.add_argument("--seeds", type=int, help="run only the first so many problems of a long campaign")
given = parser.parse_args()
if unknown := set(given.names) - set(TABLES):
    sys.exit(f"No table is named {', '.join(unknown)}. The tables are: {', '.join(TABLES)}")
for name in given.names or TABLES:
    print(f"\n{name}", flush=True)
    shortened = given.seeds and "seeds" in inspect.signature(TABLES[name]).parameters
    publish(name, TABLES[name](range(given.seeds)) if shortened else TABLES[name]())
sys.exit("Missed:\n" + "\n".join(MISSES) if MISSES else 0)
