"""Which ground moves in a mechanism, as a small picture of bits that is the same for every sample."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.evidence import Mechanism
from fela.domain.geometry.layout import Layout
from fela.proof.quantities.extent import least_speed
from fela.results.views.field_view import evaluate

# Columns and rows over the mean problem's ground. Each sample that falls stores an eighth of as many bytes.
SHAPE = 96, 48


def pixel_centres(layout: Layout) -> Array:
    """The centres [column, row, (x, y)] of the pixels, in the problem's own coordinates."""
    low, high = np.reshape(layout.whole.bounds, (2, 2)) + layout.origin
    shares = np.stack(
        np.meshgrid(*((np.arange(count) + 0.5) / count for count in SHAPE), indexing="ij"), axis=-1
    )
    return low + shares * (high - low)


def packed(mechanism: Mechanism, own: Layout, mean: Layout) -> bytes:
    """A bit for each pixel of the `mean` layout, set if a mechanism on a sample's `own` layout moves it."""
    elements, barycentric = mechanism.mesh.locate(pixel_centres(mean).reshape(-1, 2) - own.origin)
    speeds = norm(evaluate(mechanism.velocity, elements, barycentric))
    return np.packbits((speeds > least_speed(mechanism)) & (elements >= 0)).tobytes()


def unpacked(bits: bytes) -> Array:
    """The bits as [column, row]."""
    return np.unpackbits(np.frombuffer(bits, np.uint8)).reshape(SHAPE)
