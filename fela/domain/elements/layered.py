"""Elastic stress in horizontal layers under a Hertz line contact, by Fourier transform along the surface.

For a wavenumber k, the state (k u, k v, τ, σy) varies with depth as a sum of four exponentials in each
layer. The part that a half-space of the top layer would have is inverted in closed form. What the
interfaces add dies away quickly with k, and is integrated numerically.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import j1

from fela.base.arrays import Array

# A wave that has faded by this power of e is left out.
FADED = 20


@dataclass(frozen=True)
class Layers:
    """Elastic layers lie on a `base` that is "fixed", "roller" or "half-space".

    `depths` are the layers' tops and then the bottom.
    """

    depths: Array
    compliances: Array
    base: str


def _modes(compliance: Array) -> tuple[Array, Array, Array]:
    """Rates r, states and stresses of the solutions exp(i k x + r k y), those that fade downwards first."""
    (xx, xy, _), (_, yy, _), (_, _, shear) = compliance
    # Isotropy makes the rates coincide. A nudge parts them, at an error of its own size.
    shear *= 1 + 1e-7
    along = np.array([1j / xx, 0, 0, -xy / xx])
    slopes = np.array([[0, -1j, shear, 0], xy * along + [0, 0, 0, yy], -1j * along, [0, 0, -1j, 0]])
    rates, states = np.linalg.eig(slopes)
    order = np.argsort(-rates.real)
    states = states[:, order]
    return rates[order], states, np.array([along @ states, states[3], states[2]])


class Hertz:
    """The stress per unit of peak pressure, with a drag of `friction` times the pressure along +x."""

    def __init__(self, layers: Layers, half_width: float, friction: float) -> None:
        self.layers, self.half_width = layers, half_width
        self._modes = [_modes(matrix / layers.compliances[0, 2, 2]) for matrix in layers.compliances]
        self._surface = np.array([friction, -1.0])
        self._alone = np.linalg.solve(self._modes[0][1][2:, :2], self._surface)

    def stress(self, layer: int, depth: float, x: Array) -> Array:
        """[x, (σx, σy, τ)] at a depth within a layer."""
        rates, _, stresses = self._modes[layer]
        depths, width = self.layers.depths, self.half_width
        total = np.zeros((len(x), 3))
        if layer == 0:
            # The closed form has its branch cut on the surface, so that is taken from just below.
            offset = rates[:2] * (depth + 1e-12 * width) - 1j * x[:, None]
            total += (
                width / (offset * (1 + np.sqrt(1 + (width / offset) ** 2))) * self._alone @ stresses[:, :2].T
            ).real
            if len(depths) == 2 and self.layers.base == "half-space":
                return total
        slowest = min(np.abs(modes[0].real).min() for modes in self._modes)
        # In the top layer, what is left to integrate has been to the first interface and back.
        travelled = max(depth, 2 * depths[1] - depth if layer == 0 else 0)
        waves, weights = quadrature(FADED / (slowest * travelled), np.abs(x).max() + width)
        amplitudes = self._amplitudes(waves)[:, layer]
        if layer == 0:
            amplitudes[:, :2] -= self._alone
        spectrum = (amplitudes * self._fading(layer, depth, waves)) @ stresses.T
        return (
            total + (np.exp(1j * np.outer(x, waves)) * (weights * j1(waves * width) / waves) @ spectrum).real
        )

    def _fading(self, layer: int, depth: float, waves: Array) -> Array:
        """Each mode is measured from the face where it is largest, so none overflows."""
        starts = np.repeat(self.layers.depths[layer : layer + 2], 2)
        return np.exp(np.outer(waves, self._modes[layer][0] * (starts - depth)))

    def _amplitudes(self, waves: Array) -> Array:
        """[wave, layer, mode]: loaded at the surface, continuous at each interface, and held at the base."""
        depths, count = self.layers.depths, len(self._modes)

        def state(layer: int, depth: float) -> Array:
            return self._modes[layer][1] * self._fading(layer, depth, waves)[:, None]

        system = np.zeros((len(waves), 4 * count, 4 * count), dtype=complex)
        system[:, :2, :4] = state(0, 0.0)[:, 2:]
        for layer in range(1, count):
            both = np.concatenate([state(layer - 1, depths[layer]), -state(layer, depths[layer])], axis=-1)
            system[:, 4 * layer - 2 : 4 * layer + 2, 4 * layer - 4 : 4 * layer + 4] = both
        if self.layers.base == "half-space":
            system[:, -2:, -2:] = np.eye(2)
        else:
            system[:, -2:, -4:] = state(count - 1, depths[-1])[
                :, [0, 1] if self.layers.base == "fixed" else [1, 2]
            ]
        load = np.append(self._surface, np.zeros(4 * count - 2))
        return np.linalg.solve(system, load).reshape(len(waves), count, 4)


def quadrature(last: float, reach: float) -> tuple[Array, Array]:
    """Gauss panels on (0, last): graded towards zero, and short enough to follow a wave at `reach`."""
    # Eight points follow six radians of a wave.
    panels = max(int(last * reach / 6), 8)
    ends = (
        np.concatenate([[0], np.geomspace(1e-4, 1, 8, endpoint=False), np.arange(1, panels + 1)])
        * last
        / panels
    )
    points, weights = np.polynomial.legendre.leggauss(8)
    halves = np.diff(ends)[:, None] / 2
    return (ends[:-1, None] + halves * (points + 1)).ravel(), (halves * weights).ravel()
