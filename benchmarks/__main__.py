"""Run the named tables, or all of them, and write each into the page of the manual that shows it."""

import sys

from benchmarks import (
    accuracy,
    chance,
    highs,
    peers,
    proofs,
    reinforced,
    release,
    rings,
    robustness,
    shakedown,
    slopes,
    speed,
    surveys,
    walls,
    water,
)
from benchmarks.hunt import campaign
from benchmarks.tables import MISSES, publish

TABLES = {
    table.__name__: table
    for module in (
        accuracy,
        rings,
        slopes,
        shakedown,
        walls,
        water,
        reinforced,
        chance,
        robustness,
        proofs,
        campaign,
        surveys,
        release,
        speed,
        highs,
        peers,
    )
    for table in module.TABLES
}

if unknown := set(sys.argv[1:]) - set(TABLES):
    sys.exit(f"No table is named {', '.join(unknown)}. The tables are: {', '.join(TABLES)}")
for name in sys.argv[1:] or TABLES:
    print(f"\n{name}", flush=True)
    publish(name, TABLES[name]())
sys.exit("Missed:\n" + "\n".join(MISSES) if MISSES else 0)
