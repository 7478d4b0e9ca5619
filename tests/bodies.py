"""Bodies made by hand, with no problem behind them."""

from dataclasses import replace

import numpy as np

from fela.domain.body.body import Body
from fela.domain.body.loading import Loading


def body_on(mesh, criteria, support, cohesion=0.0, **fixed):
    """Each region has its own criterion, and `fixed` gives the parts of the fixed loading."""
    none = Loading.zero(mesh)
    return Body(
        mesh=mesh,
        criteria=criteria,
        material=mesh.region,
        cohesion=np.full(mesh.elements.shape, cohesion),
        cohesion_margin=np.zeros(mesh.elements.shape),
        support=support,
        structures=(),
        fixed=replace(none, **{name: getattr(none, name) + value for name, value in fixed.items()}),
        multiplied=none,
        loads=(),
    )
