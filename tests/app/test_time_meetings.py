"""Water in time, where it meets other features and awkward inputs."""

import pytest

import fela
from benchmarks.tables import example

ROUGH = {"analysis.gap": 0.2}
RAIN = {"type": "rain", "between": [-10, 28], "value": [[0, 0.001], [0.5, 0.12], [2, 0.12], [2.5, 0]]}


def solved(name, changes):
    return fela.solve(example(name, ROUGH | changes), parallel=False)


def test_ground_stays_wet_once_its_only_rain_stops():
    result = solved("storm", {"analysis.times": [4], "seepage.boundaries": [RAIN]})
    assert result.lower < 1.49 < result.upper
    assert result.piezometers[1].pore_pressure == pytest.approx([11.8], abs=0.5)


def test_ground_stays_wet_once_its_pool_empties():
    result = solved("drawdown", {"analysis.times": [2], "seepage.boundaries.0.value": [[0, 8], [1, -1]]})
    assert result.lower < 1.22 < result.upper


def test_a_flux_that_dry_ground_cannot_feed_gives_no_bound():
    pump = {"type": "flux", "path": [[28, -5], [28, 2]], "value": [[0, 0], [1, -0.5]]}
    result = solved("storm", {"analysis.times": [2], "seepage.boundaries": [RAIN, pump]})
    assert result.lower is None
    assert "More may be drawn off" in str(result)
