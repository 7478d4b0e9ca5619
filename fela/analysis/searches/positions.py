"""Choosing the few positions of a wheel that matter at each site, so that its programs stay small."""

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.sites import Sites

# Each position at a site takes an unknown, and every site pays for the one that has most.
_MOST = 10
# A site's excess has a peak ahead of the wheel, one behind it, and one under it or far from it.
_PEAKS = 3
# So many more are kept from one mesh to the next, where the wheel brings the ground near yield.
_KEPT = 7


def _highest(excess: Array, among: Array, count: int) -> Array:
    ranks = np.argsort(np.argsort(-np.where(among, excess, -np.inf), axis=1), axis=1)
    return among & (ranks < count)


def _peaks(excess: Array) -> Array:
    """[site, position]: where the excess over yield is highest as the wheel passes."""
    # The last position is far away, and so lies beside the first.
    local = (excess >= np.roll(excess, 1, axis=1)) & (excess > np.roll(excess, -1, axis=1))
    local[np.arange(len(excess)), excess.argmax(axis=1)] = True
    return _highest(excess, local, _PEAKS)


def first_positions(sites: Sites) -> Array:
    """For a start: no load, the wheel overhead, and the most shear each way on a level plane."""
    chosen = np.zeros(sites.passing.shape[:2], dtype=bool)
    friction = np.array([each.friction for each in sites.criteria])[sites.material, None]
    for way in (1, -1):
        driving = way * sites.passing[..., 2] + friction * sites.passing[..., 1]
        chosen[np.arange(len(sites)), driving.argmax(axis=1)] = True
    chosen[:, -1] = chosen[:, sites.passing.shape[1] // 2 - 1] = True
    return chosen


def with_violated(chosen: Array, excess: Array) -> Array:
    """Add the peaks that are past yield, and the position half way from each to the nearest that was held."""
    places, positions = np.nonzero(_peaks(excess) & (excess > 0) & ~chosen)
    offsets = np.arange(chosen.shape[1]) - positions[:, None]
    nearest = np.where(chosen[places], np.abs(offsets), np.inf).argmin(axis=1)
    more = chosen.copy()
    more[places, positions] = more[places, (positions + nearest) // 2] = True
    return _highest(excess, more, _MOST)


def carried_over(held: Array, excess: Array) -> Array:
    """For a new program: the peaks under the last residual stress, and the highest that were `held`."""
    # It is near yield if the wheel swings it by more than is left.
    near = 2 * excess.max(axis=1, keepdims=True) > excess.min(axis=1, keepdims=True)
    return _peaks(excess) | _highest(excess, held & near, _KEPT)
