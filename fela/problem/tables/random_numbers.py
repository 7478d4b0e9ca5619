"""These tables say which numbers are uncertain, and these functions draw them.

A draw depends only on the seed and the sample's number. It is made from a generator's raw bits, which are the
same in every version of NumPy.
"""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fela.base.arrays import Array
from fela.problem.tables.table import Count, Keyword, Number, Positive, Table
from fela.problem.text.names import match

# A field of friction is rounded to this many degrees, since each value is a criterion of its own.
FRICTION_STEP = 0.25
# Past this, nearly every draw of a lognormal is next to nothing.
GREATEST_COV = 10


class Random(Table):
    """A random number stands for one number of the problem. It needs a `cov` or a `std`."""

    key: str
    """The dotted key of that number, whose value in the file is the mean."""
    name: str | None = None
    """A name for correlations and results to call it by."""
    distribution: Annotated[Literal["lognormal", "normal", "uniform"], Keyword] = "lognormal"
    """Its distribution."""
    cov: Annotated[Positive, Field(le=GREATEST_COV)] | None = None
    """The coefficient of variation: the standard deviation as a share of the mean."""
    std: Positive | None = None
    """The standard deviation, in the number's own unit."""
    correlation_length: tuple[Positive, Positive] | None = None
    """`[lx, ly]`, which makes a `cohesion` or `friction_angle` a [random
    field](reliability.md#random-fields). Each length is **half the scale of fluctuation**: the correlation is
    exp(−distance / length).
    """
    cell_size: tuple[Positive, Positive] | None = None
    """`[dx, dy]`, the size of a random field's cells (length). Default: half the correlation length, and at
    most a tenth of the model.
    """

    @property
    def steps(self) -> list[str]:
        return self.key.strip().split(".")

    def values(self, mean: float, normals: Array) -> Array:
        """Give its values where the underlying standard normal has these."""
        from scipy.special import ndtr

        # With `std`, a draw rises with its normal even where the mean is negative. With `cov`, its size does.
        if self.distribution == "lognormal":
            cov = self.cov or (self.std or 0) / abs(mean)
            spread = np.sqrt(np.log1p(cov**2)) * (1 if self.cov else np.sign(mean))
            return mean * np.exp(spread * normals - spread**2 / 2)
        standard = normals if self.distribution == "normal" else 3**0.5 * (2 * ndtr(normals) - 1)
        return mean * (1 + self.cov * standard) if self.cov else mean + (self.std or 0) * standard


class Correlation(Table):
    """A correlation joins two random numbers."""

    between: tuple[str, str]
    """Their two keys or names."""
    value: Annotated[Number, Field(ge=-1, le=1)]
    """The correlation of their underlying normals."""


class Realisation(Table):
    """A realisation says which draw the random fields take. `fela run --sample` writes it."""

    seed: Annotated[Count, Field(ge=0, lt=2**63)]
    """The seed of the study."""
    sample: Annotated[Count, Field(ge=0, lt=2**63)]
    """The number of the sample, from 0."""


def place_of(word: str, entries: Sequence[Random]) -> int | None:
    """Find the entry that has this name, or else this key."""
    named = match(word, [each.name for each in entries])
    return match(word, [each.key for each in entries]) if named is None else named


def correlation_matrix(entries: Sequence[Random], correlations: Sequence[Correlation]) -> Array:
    matrix = np.eye(len(entries))
    for each in correlations:
        one, other = (place_of(word, entries) for word in each.between)
        matrix[one, other] = matrix[other, one] = each.value
    return matrix


def normals(which: Realisation, stream: int, shape: tuple[int, ...]) -> Array:
    """Draw independent standard normals. The variables have stream 0, and each field has one of its own."""
    from scipy.special import ndtri

    bits = np.random.Philox(key=[which.seed, which.sample], counter=[0, 0, 0, stream]).random_raw(
        int(np.prod(shape))
    )
    return ndtri(((bits >> np.uint64(12)) + 0.5) / 2.0**52).reshape(shape)


def mixing(matrix: Array) -> Array:
    """Give a correlation matrix's symmetric root, which unlike Cholesky's allows a correlation of 1."""
    sizes, axes = np.linalg.eigh(matrix)
    return axes * np.sqrt(sizes.clip(0)) @ axes.T


def exponential(white: Array, centres: Sequence[Array], lengths: tuple[float, float]) -> Array:
    """Turn independent normals [column, row] into ones correlated by exp(−|dx| / lx − |dy| / ly)."""
    field = white.copy()
    for places, length in zip(centres, lengths, strict=True):
        for at, kept in enumerate(np.exp(-np.diff(places) / length), 1):
            field[at] = kept * field[at - 1] + np.sqrt(1 - kept**2) * field[at]
        field = field.T
    return field
