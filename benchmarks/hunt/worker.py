"""Solves problems, a line of JSON each, with whichever fela is on the path. So it imports no benchmark."""

import json
import signal
import sys
import time
import traceback
from typing import Any

import fela


def last_stage(tables: dict[str, Any]) -> fela.Problem:
    """The problem, or its last stage."""
    if "stages" not in tables:
        return fela.Problem(**tables)
    # The releases have no stages.
    from fela.problem.staging import staged

    return [*staged(fela.Problem(**tables)).values()][-1]


def answer(tables: dict[str, Any]) -> dict[str, Any]:
    # This asks for Melan's and Koiter's multipliers, in place of the bounds on collapse.
    melan = tables.pop("melan", False)
    try:
        result = fela.solve(last_stage(tables), parallel=False)
    except KeyboardInterrupt:
        return {"status": "capped"}
    except fela.InputError as error:
        return {"status": "refused", "words": [str(error)]}
    except fela.FelaError as error:
        return {"status": "error", "words": [str(error)]}
    except Exception:
        return {"status": "traceback", "words": [traceback.format_exc()]}
    ends = (melan and result.shakedown) or result.collapse or result
    return {"status": result.status, "lower": ends.lower, "upper": ends.upper, "words": result.warnings}


def serve(cap: float) -> None:
    """The cap is on CPU time, so that a busy machine finds the same as an idle one. It acts as Ctrl-C."""
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    for line in sys.stdin:
        start = time.process_time()
        # It repeats, since fela takes the first as a request to check what it has so far.
        signal.setitimer(signal.ITIMER_PROF, cap, cap)
        found = answer(json.loads(line))
        signal.setitimer(signal.ITIMER_PROF, 0)
        print(json.dumps(found | {"seconds": time.process_time() - start}), flush=True)


if __name__ == "__main__":
    serve(float(sys.argv[1]))
