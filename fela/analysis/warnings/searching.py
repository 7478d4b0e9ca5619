"""Warnings about how a search went: what failed, what was cut short, and what it came across."""

NEEDS_SOME_LOAD = (
    "It falls under its fixed loads alone, so it needs some of the multiplied load to stand. "
    "The bounds are on the largest multiplier; a much smaller one isn't safe."
)
DEEP_SLIPS_CUT_SHORT = "time_limit cut short the search for deep slips, so a held place may have a lower one."
CUT_SHORT = (
    "time_limit cut short what follows the refinement, so a deeper slip or a further limit may be missing."
)


def solver_failed(solver: str, cause: str, fallback: str | None) -> str:
    after = f"{fallback} was used instead" if fallback else "that answer was left out"
    return f"The {solver} solver failed on one program ({cause}), so {after}."


def left_out(what: str, faults: str) -> str:
    return f"The {what} was left out, because the checker found that {faults}."


def not_held(failure: Exception) -> str:
    return f"A local slip couldn't be held, so there may be no overall factor of safety. {failure}"


def still_unheld(out_of_time: bool) -> str:
    cause = "time_limit" if out_of_time else "many tries"
    return f"A local slip was still unheld after {cause}, so the deeper slip hasn't been found."


def deep_slips_failed(failure: Exception) -> str:
    return f"The search for deep slips failed, so a held place may have a lower one. {failure}"
