"""What the report says that the factors divide."""

import pytest
from problems import specimen

from fela.results.report.assumptions import assumptions

WHOLE = "the shear strength at every normal stress"


@pytest.mark.parametrize(
    ("soil", "divided", "curved"),
    [
        ({"cohesion": 5, "friction_angle": 30}, "c and tan φ", False),
        ({"model": "tresca", "cohesion": 5}, "c and tan φ", False),
        ({"model": "anisotropic-tresca", "active": 5, "passive": 3, "shear": 4}, WHOLE, False),
        ({"model": "power-law", "a": 2, "b": 0.7, "c": 1}, WHOLE, True),
        ({"model": "hoek-brown", "ucs": 100, "gsi": 50, "mi": 10}, WHOLE, True),
        ({"model": "envelope", "points": [[0, 1], [5, 4], [20, 8]]}, WHOLE, True),
    ],
)
def test_it_names_what_each_model_has(soil, divided, curved):
    factors = {"cohesion": 1.4, "friction": 1.25}
    said = " ".join(assumptions(specimen(soil, analysis={"type": "safety"}, partial_factors=factors)))
    assert f"The factor of safety divides {divided}. Loads keep" in said
    assert ("A curved strength is divided by 1.4," in said) == curved
