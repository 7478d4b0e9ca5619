"""This module finds the SHANSEP keys that come nearest to a set of strengths."""

from collections.abc import Iterator

import numpy as np

from fela.app.importers.soils import MaterialKeys, Undrained
from fela.base.arrays import Array

# Of the values that the points each ask for, these are tried. The best is flat enough for steps of 5 %.
_TRIED = np.linspace(0.05, 0.95, 19)


def shansep_strength(keys: MaterialKeys, stress: Array) -> Array:
    """Return the strength that a SHANSEP material has at each vertical effective stress."""
    yield_stress = keys.get("preconsolidation") or keys.get("ocr", 1) * stress + keys.get("pop", 0)
    return Undrained(keys["exponent"], keys["strength_ratio"]).strength(stress, np.asarray(yield_stress))


def fit_shansep(model: Undrained, stress: Array, strength: Array, weights: Array) -> MaterialKeys:
    """Fit a material's keys by weighted least squares, at the `stress` that fela will find at each point."""
    trials = list(
        _table_trials(stress, strength, weights) if model.table else _history_trials(model, stress, strength)
    )
    errors = np.array([weights @ (shansep_strength(keys, stress) - strength) ** 2 for keys in trials])
    # Of those that differ only by rounding, the first is the plainest.
    return {"model": "shansep"} | trials[(errors <= errors.min() + 1e-12 * weights @ strength**2).argmax()]


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _quantiles(values: Array, least: float) -> list[float]:
    """Return the distinct quantiles of some values that are over `least`, rounded as they will be written."""
    return sorted({value for value in map(_rounded, np.quantile(values, _TRIED)) if value > least})


def _history_trials(model: Undrained, stress: Array, strength: Array) -> Iterator[MaterialKeys]:
    """Yield keys to try for a SHANSEP soil, each with one POP, OCR or preconsolidation.

    The soil keeps its own constants, unless it is weaker than with no history, as under a recent fill.
    """
    own = {"strength_ratio": model.ratio, "exponent": model.exponent}
    yield own
    stress, strength = stress[stress > 0], strength[stress > 0]
    if not len(stress):
        return
    # With a smaller exponent the history hardly counts, and its power overflows.
    if model.exponent > 0.05:
        # The caps are far past any real soil, and only keep the power finite.
        yield_stress = stress * np.minimum(strength / (model.ratio * stress), 1e6) ** (1 / model.exponent)
        yield_stress = np.minimum(yield_stress, 1e9)
        yield from (own | {"pop": value} for value in _quantiles(yield_stress - stress, 1e-6))
        yield from (own | {"ocr": value} for value in _quantiles(yield_stress / stress, 1))
        yield from (own | {"preconsolidation": value} for value in _quantiles(yield_stress, 0))
    yield from (
        own | {"strength_ratio": value} for value in _quantiles(strength / stress, 0) if value < model.ratio
    )


def _table_trials(stress: Array, strength: Array, weights: Array) -> Iterator[MaterialKeys]:
    """Yield keys to try for an su table: powers of the stress and straight lines, at their best ratios."""
    most = _rounded(max(stress.max(), 1))
    shapes: list[MaterialKeys] = [{"exponent": 0}]
    shapes += [{"exponent": tenths / 10, "preconsolidation": most} for tenths in range(1, 11)]
    # POPs from a 64th of the greatest stress to 8 times it, in steps of √2.
    shapes += [{"exponent": 1, "pop": _rounded(most * 2 ** (step / 2))} for step in range(-12, 7)]
    for shape in shapes:
        unit = shansep_strength(shape | {"strength_ratio": 1}, stress)
        ratio = weights @ (unit * strength) / max(weights @ unit**2, 1e-30)
        yield {"strength_ratio": _rounded(max(ratio, 1e-6))} | shape
