"""Elastic stress in isotropic horizontal layers under a round Hertz contact, by Hankel transform.

Lengths are in radii of the contact, and s is a wavenumber times depth. Each plane wave of the load is a
problem in plane strain, with an Airy function F(s), and one in antiplane shear, with a displacement V(s)/G:

    σ along the wave = F″,   σ vertical = −F,   σ across it = ν (F″ − F),   the shears are F′, V and V′.

Summed over its directions, that leaves ten `profiles` in radius and depth, each an integral against one
Bessel function. Those of a half-space of the top layer have closed forms. What the interfaces add is
smooth, so it is integrated on a grid in each layer, and interpolated.
"""

from itertools import pairwise

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline
from scipy.special import erfc, j0, j1, jv, spherical_jn

from fela.base.arrays import Array
from fela.base.process.deadline import heed_deadline
from fela.domain.elements.layered import FADED, Layers, quadrature

# The order of each profile's Bessel function. The first four are the pressure's, and the rest the drag's.
_ORDERS = np.array([0, 0, 2, 1, 1, 1, 1, 3, 0, 2])
# The grids' steps, as a share of the length over which the stress changes, and their splines' degree.
_STEP, _DEGREE = 0.15, 5
# Waves cancel at a distance from the contact of this many radians, and are faded out over a sixth of it.
_CANCELLED = 60


class RoundHertz:
    """The stress per unit of peak pressure, with a drag of `friction` times the pressure along +x.

    The layers' compliances are on (σx, σy, τ, σz). It can be asked for as far as `reach` from the centre.
    """

    def __init__(self, layers: Layers, radius: float, friction: float, reach: float) -> None:
        self.radius, self.friction, self._base = radius, friction, layers.base
        self._depths = layers.depths / radius
        self._poisson = -layers.compliances[:, 0, 1] / layers.compliances[:, 0, 0]
        self._softness = layers.compliances[:, 2, 2] / layers.compliances[0, 2, 2]
        alone = len(self._poisson) == 1 and layers.base == "half-space"
        self._added = [] if alone else self._tabulated(reach / radius)

    def stress(self, layer: int, x: Array, depth: Array, z: Array) -> Array:
        """[..., (σx, σy, τxy, σz, τyz, τxz)] at points within a layer, with y upwards."""
        x, depth, z = (each / self.radius for each in np.broadcast_arrays(x, depth, z))
        r, angle = np.hypot(x, z), np.arctan2(z, x)
        profiles = _half_space(r, depth, self._poisson[0]) if layer == 0 else np.zeros((10, *r.shape))
        if self._added:
            profiles += np.moveaxis(self._added[layer](np.stack(self._stretched(r, depth), axis=-1)), -1, 0)
        # The surface's tractions are known exactly.
        pressure, surface = np.sqrt(np.maximum(1 - r[depth == 0] ** 2, 0)), depth == 0
        for index, share in ((1, 1), (3, 0), (5, 0), (8, 1), (9, 0)):
            profiles[index, surface] = share * pressure
        mean, vertical, skew, shear = profiles[:4]
        mean_1, vertical_1, skew_1, skew_3, shear_0, shear_2 = self.friction * profiles[4:]
        once, twice, thrice = (np.exp(1j * times * angle) for times in (1, 2, 3))
        # These are (σx − σz) / 2 + i τxz, and τxy + i τyz.
        flat = skew_1 * once - skew * twice - skew_3 * thrice
        upright = shear_0 - shear * once - shear_2 * twice
        mean, vertical = mean + mean_1 * once.real, vertical + vertical_1 * once.real
        return np.stack(
            [mean + flat.real, -vertical, upright.real, mean - flat.real, upright.imag, flat.imag], axis=-1
        )

    def _stretched(self, r: Array, depth: Array) -> tuple[Array, Array]:
        """Coordinates in which what the interfaces add changes evenly. A thin top layer sets the scale."""
        top = self._depths[1]
        return np.arcsinh((r - 1) / top), np.arcsinh(depth / top)

    def _tabulated(self, reach: float) -> list[NdBSpline]:
        """For each layer, the profiles without those of the half-space."""
        top = self._depths[1]
        ends, levels = self._stretched(np.array([0, reach]), self._depths)
        across, downs = _grid(*ends), [_grid(*pair) for pair in pairwise(levels)]
        radii = np.maximum(1 + top * np.sinh(across), 0)
        tables = [np.zeros((len(radii), len(down), 10)) for down in downs]
        # Each band of radii has waves of its own: the further out, the fewer short ones matter.
        bands = np.floor(np.log2(np.maximum(radii - 1, 1)) / 2)
        for band in np.unique(bands):
            heed_deadline()
            mine = bands == band
            clear = max(radii[mine][0] - 1, 1e-9) if band else 1e-9
            waves, weights = quadrature(min(FADED / top, 2 * _CANCELLED / clear), radii[mine][-1] + 1)
            weights *= spherical_jn(1, waves) * erfc(6 * (waves * clear / _CANCELLED - 1)) / 2
            bessels = _bessels(np.outer(radii[mine], waves)) * weights
            amplitudes = self._amplitudes(waves)
            for layer, (table, down) in enumerate(zip(tables, downs, strict=True)):
                spectra = self._spectra(layer, waves, top * np.sinh(down), *amplitudes)
                table[mine] = np.moveaxis(bessels[_ORDERS] @ spectra, 0, -1)
        return [_spline(across, down, table) for down, table in zip(downs, tables, strict=True)]

    def _modes(self, layer: int, waves: Array, depths: Array) -> tuple[Array, Array]:
        """[derivative, wave, depth, mode] of F and of V. Each is measured from its own face."""
        top, bottom = self._depths[layer : layer + 2]
        down, up = np.outer(waves, depths - top), np.outer(waves, bottom - depths)
        order = np.arange(4)[:, None, None]
        falling, rising = (-1.0) ** order * np.exp(-down), np.exp(-up) + 0 * order
        airy = np.stack([falling, falling * (down - order), rising, rising * (up - order)], axis=-1)
        return airy, airy[:2, ..., ::2]

    def _states(self, layer: int, waves: Array, depth: float) -> tuple[Array, Array]:
        """[wave, quantity, mode]: the tractions and then the displacements, in the plane and out of it."""
        airy, shear = (each[:, :, 0] for each in self._modes(layer, waves, np.array([depth])))
        nu, soft = self._poisson[layer], self._softness[layer]
        along, down = (1 - nu) * airy[2] + nu * airy[0], (1 - nu) * airy[3] - (2 - nu) * airy[1]
        return (
            np.stack([airy[0], airy[1], soft * along, soft * down], axis=1),
            np.stack([shear[1], soft * shear[0]], axis=1),
        )

    def _amplitudes(self, waves: Array) -> tuple[Array, Array]:
        """[wave, layer, mode, load] of F under unit pressure and unit shear, and of V under unit shear."""
        faces = [
            [self._states(layer, waves, depth) for depth in pair]
            for layer, pair in enumerate(pairwise(self._depths))
        ]
        held = {"fixed": ([2, 3], [1]), "roller": ([1, 3], [0])}.get(self._base, (None, None))
        airy, shear = (_joined([(top[at], low[at]) for top, low in faces], held[at]) for at in (0, 1))
        # The half-space has F = (1 + s) exp(−s) and s exp(−s), and V = −exp(−s).
        airy[:, 0, :2] -= [[1, 0], [1, 1]]
        shear[:, 0, 0] += 1
        return airy, shear

    def _spectra(self, layer: int, waves: Array, depths: Array, airy: Array, shear: Array) -> Array:
        """[profile, wave, depth]"""
        plane, antiplane = self._modes(layer, waves, depths)
        pressed, dragged = np.moveaxis(plane[:3] @ airy[:, layer], -1, 0)
        return _profiles(pressed, dragged, (antiplane @ shear[:, layer])[..., 0], self._poisson[layer])


def _profiles(pressed: Array, dragged: Array, antiplane: Array, poisson: float) -> Array:
    """[profile, ...] from (F, F′, F″) under the pressure and under the drag, and from (V, V′)."""

    def mean_and_skew(airy: Array) -> tuple[Array, Array]:
        across = poisson * (airy[2] - airy[0])
        return (airy[2] + across) / 2, (airy[2] - across) / 2

    (mean, skew), (drag_mean, drag_skew) = mean_and_skew(pressed), mean_and_skew(dragged)
    halves = [(drag_skew + antiplane[0]) / 2, (drag_skew - antiplane[0]) / 2]
    halves += [(dragged[1] + antiplane[1]) / 2, (dragged[1] - antiplane[1]) / 2]
    return np.array([mean, pressed[0], skew, pressed[1], drag_mean, dragged[0], *halves])


def _half_space(r: Array, depth: Array, poisson: float) -> Array:
    """[profile, ...]. Each spectrum is (a + b s) exp(−s), whose integrals are elementary in depth − i."""
    # The closed form has its branch cut on the surface, so that is taken from just below.
    w = np.maximum(depth, 1e-30) - 1j
    root = np.sqrt(w * w + r * r)
    log, ratio = np.log(root + w), r / (root + w)
    # For each order, the Laplace transform of its Bessel function, and two integrals of that along w.
    transforms = np.array([ratio**order / root for order in range(4)])
    once = np.array([log, *(-(ratio**order) / order for order in (1, 2, 3))])
    higher = (r / (2 * n) * ratio ** (n - 1) * (1 / (n - 1) + ratio**2 / (n + 1)) for n in (2, 3))
    twice = np.array([w * log - root, r / 2 * (ratio**2 / 2 - log), *higher])
    integrals = np.array([once.real + twice.imag, -depth * (transforms.real + once.imag)])
    pressed, dragged = np.array([[1, 1], [0, -1], [-1, 1]]), np.array([[0, 1], [1, -1], [-2, 1]])
    shares = _profiles(pressed, dragged, np.array([[-1, 0], [1, 0]]), poisson)
    return np.einsum("pt,tp...->p...", shares, integrals[:, _ORDERS])


def _joined(faces: list[tuple[Array, Array]], held: list[int] | None) -> Array:
    """[wave, layer, mode, load]: loaded at the surface, continuous at each interface, and `held` at the base.

    `faces` has each layer's states at its top and bottom. With nothing held, the last layer goes on.
    """
    waves, size, _ = faces[0][0].shape
    half, count = size // 2, len(faces)
    system = np.zeros((waves, size * count, size * count))
    system[:, :half, :size] = faces[0][0][:, :half]
    for layer in range(1, count):
        both = np.concatenate([faces[layer - 1][1], -faces[layer][0]], axis=-1)
        system[:, size * layer - half : size * layer + half, size * (layer - 1) : size * (layer + 1)] = both
    system[:, -half:, -size:] = np.eye(size)[half:] if held is None else faces[-1][1][:, held]
    return np.linalg.solve(system, np.eye(size * count, half)).reshape(waves, count, size, half)


def _bessels(x: Array) -> Array:
    """[order, ...] up to the third. The recurrence is quick, but loses its digits near zero."""
    found, small = np.array([j0(x), j1(x), x, x]), x < 1
    for order in (2, 3):
        found[order] = 2 * (order - 1) / np.maximum(x, 1) * found[order - 1] - found[order - 2]
        found[order, small] = jv(order, x[small])
    return found


def _grid(start: float, end: float) -> Array:
    return np.linspace(start, end, int((end - start) / _STEP) + 2 * _DEGREE)


def _spline(first: Array, second: Array, table: Array) -> NdBSpline:
    along = make_interp_spline(first, table, _DEGREE)
    both = make_interp_spline(second, along.c.swapaxes(0, 1), _DEGREE)
    return NdBSpline((along.t, both.t), both.c.swapaxes(0, 1), _DEGREE)
