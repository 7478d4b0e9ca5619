"""Seepage through time on one mesh, from its steady state, in steps that are chosen by their error.

A step repeats a share of the last one's change in water, and its own flows give the rest. Any share loses no
water. One share makes it the backward difference of second order, and none makes it backward Euler.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import floor, inf, log10

import numpy as np

from fela.base.arrays import Array, largest
from fela.base.errors import FelaError
from fela.domain.seepage.richards import Conditions, Richards, Solved
from fela.problem.tables.series import turning_times

# The iterations that a step may take before it is shortened, and that steady flow may take at once.
_ITERATIONS, _STEADY = 16, 40
# A step grows by at most the first ratio. It is taken again if its error is the second times too large.
_GROWTH, _REJECTED = 2.0, 4.0
# No error shortens a step below the first share of the time between two stops, since heads may jump where
# there is no storage. One that fails at the second share of that is given up.
_SHORTEST, _HOPELESS = 1e-4, 1e-11
# So many steps between two stops show that it is making no headway.
_MOST_STEPS = 20_000
# Errors are measured against the change in head so far, or this share of the height if that is more.
_SLIGHT = 0.02
# Steady flow is solved again with a new sharpening, until heads move by under this share of the height.
_SETTLED, _MOST_SETTLING = 1e-5, 60
# Where water is drawn off, a suction of so many times the height shows that the ground has run dry.
_PARCHED = 100.0


class UnsolvedError(FelaError):
    """The seepage couldn't be followed past some time."""

    def __init__(self, time: float) -> None:
        super().__init__(f"the seepage didn't converge after time {time:.6g}")
        self.time = time


@dataclass(frozen=True, eq=False)
class State:
    """The seepage at a `time`. The volumes are since time 0, and the `flow` is the rate now."""

    time: float
    head: Array
    flow: float
    imbalance: float
    inflow: float = 0.0
    outflow: float = 0.0
    runoff: float = 0.0


@dataclass(frozen=True, eq=False)
class _Step:
    """A step's `span`, and at each node its change in head and water, and what was taken and offered."""

    span: float
    rise: Array
    gain: Array
    taken: Array
    offered: Array


class March:
    """It starts from steady flow. The `tolerance` on each step's error is a share of the change so far."""

    def __init__(self, equations: Richards, guess: Array, tolerance: float) -> None:
        self.equations, self.network, self.tolerance = equations, equations.network, tolerance
        self._now = self._first = _steady(equations, guess, self._conditions(0.0))
        self._require_water(self._now, 0.0, 0.0)
        inflow = self._now.inflow
        flow = max(inflow.clip(0).sum(), -inflow.clip(max=0).sum())
        self._rounding = 1e-11 * (equations.pores.sum() + equations.height * equations.storage.sum())
        self._trickle = 1e-10 * equations.height * np.abs(equations.conductance).sum()
        imbalance = abs(inflow.sum()) / max(flow, self._trickle)
        self.state = State(0.0, self._now.head, float(flow * (flow > self._trickle)), float(imbalance))
        self.steps, self._change = 0, _SLIGHT * equations.height
        self._last = _Step(0.0, *np.zeros((4, self.network.count)))
        self._rained = self.network.rained

    def _conditions(self, time: float) -> Conditions:
        return Conditions(*self.network.held(time), self.network.supplied(time))

    def _require_water(self, found: Solved, time: float, last: float) -> None:
        """A flux that dry ground can't feed draws a suction without end, which would swamp every pressure."""
        equations = self.equations
        parched = (equations.pressure(found.head) < -_PARCHED * equations.height) & (equations.pores > 0)
        if parched.any() and (self.network.supplied(time)[equations.nodes[parched]] < 0).any():
            raise UnsolvedError(last)

    def through(self, times: Iterable[float]) -> Iterator[State]:
        """Give the state after each step, up to the last of these times. Some step ends at each."""
        stops = np.unique(list(times))
        turns = np.concatenate(
            [[0.0], *(turning_times(it.value) for it in self.network.problem.boundaries.values())]
        )
        span = inf
        for stop in np.union1d(stops, turns[turns < stops[-1]]).tolist():
            if (whole := stop - self.state.time) <= 0:
                continue
            smooth = self.state.time not in turns
            if span == inf or self._heads_jump(whole):
                span = _SHORTEST * whole
            for _ in range(_MOST_STEPS):
                end = self._end(span, stop)
                tried, error = (
                    end - self.state.time,
                    self._step(end, smooth, patient=span > _SHORTEST * whole),
                )
                if error == inf:
                    span, smooth = tried / 4, False
                    if span < _HOPELESS * whole:
                        break
                    continue
                # A step that a stop cut short says nothing against a longer one.
                longest = max(_GROWTH * tried, span if end == stop else 0)
                span = min(max(0.9 * tried / np.sqrt(error + 1e-9), _SHORTEST * whole), longest)
                if self.state.time == end:
                    smooth = True
                    yield self.state
                    if end == stop:
                        break
            if self.state.time < stop:
                raise UnsolvedError(self.state.time)

    def _heads_jump(self, whole: float) -> bool:
        heads = [each for each in self.network.problem.boundaries.values() if each.type == "head"]
        now, soon = self.state.time, self.state.time + 1e-9 * whole
        return any(abs(it.value_at(soon) - it.value_at(now)) > 1e-5 * self.equations.height for it in heads)

    def _end(self, span: float, stop: float) -> float:
        """A round time, since any may become a situation's. It leaves no sliver before the stop."""
        if (left := stop - self.state.time) <= 1.1 * span:
            return stop
        span = min(span, left / 2)
        return round(self.state.time + span, 1 - floor(log10(span / 2)))

    def _carried_share(self, span: float) -> float:
        """That of second order, or as much of it as overfills and overdraws no node."""
        equations, last, ratio = self.equations, self._last, span / self._last.span
        if ratio > 1.5 * _GROWTH:
            return 0.0
        saturation = equations.wetness(self._now.head).saturation
        filled = saturation - equations.wetness(self._now.head - last.rise).saturation
        room = np.where(filled > 0, 1 - saturation, saturation)
        clear = np.abs(filled) > 1e-9
        return float((room[clear] / np.abs(filled[clear])).min(initial=ratio**2 / (1 + 2 * ratio)))

    def _step(self, end: float, smooth: bool, patient: bool) -> float:
        """Try a step, and give its error over the tolerance. If `patient`, one that errs much is undone."""
        equations, now, last, span = self.equations, self._now, self._last, end - self.state.time
        if span <= 0:
            return inf
        share = self._carried_share(span) if smooth and last.span else 0.0
        own, ratio = span - share * last.span, span / last.span if last.span else 0.0
        # Supplies are linear between stops, so each step is offered exactly its own.
        offered = span * self.network.supplied(end - span / 2)
        conditions = Conditions(*self.network.held(end), (offered - share * last.offered) / own)
        guess = equations.moved(
            now.head, min(ratio, _GROWTH) * last.rise * smooth, equations.wetness(now.head)
        )
        start = now.water + share * last.gain
        found = equations.solve(guess, conditions, start, own, equations.sharpening(guess), _ITERATIONS)
        if found is None:
            return inf
        gain, saturation = found.water - now.water, equations.wetness(found.head).saturation

        def size(heads: Array) -> float:
            squares = (saturation * heads[equations.nodes]) ** 2
            return float(np.sqrt(np.average(squares, weights=equations.volumes)))

        # The water that a straight line through the last step would have misplaced, as a head.
        missed = (gain - ratio * last.gain) * span / (span + last.span)
        change = max(self._change, size(found.head - self._first.head))
        error = size(equations.response(missed / own)) / (self.tolerance * change)
        if error <= _REJECTED or not patient:
            self._require_water(found, end, self.state.time)
            taken = share * last.taken + own * found.inflow
            self._last = _Step(span, found.head - now.head, gain, taken, offered)
            self._now, self._change = found, change
            self._account(end)
        return error

    def _account(self, time: float) -> None:
        before, step, rates = self.state, self._last, self._now.inflow
        inflow = before.inflow + float(step.taken.clip(0).sum())
        outflow = before.outflow - float(step.taken.clip(max=0).sum())
        runoff = before.runoff + float((step.offered - step.taken.clip(0)).clip(0) @ self._rained)
        lost = inflow - outflow - (self._now.water - self._first.water).sum()
        imbalance = float(abs(lost) / max(inflow, outflow, self._rounding + self._trickle * time, 1e-300))
        flow = max(rates.clip(0).sum(), -rates.clip(max=0).sum())
        self.state = State(
            time, self._now.head, float(flow * (flow > self._trickle)), imbalance, inflow, outflow, runoff
        )
        self.steps += 1


def _steady(equations: Richards, guess: Array, conditions: Conditions) -> Solved:
    """Steady flow, whose sharpening is that of its own heads."""
    found = _settled(equations, guess, conditions, np.ones(len(equations.conductance)))
    sharper = equations.sharpening(found.head)
    for _ in range(_MOST_SETTLING if equations.curves else 0):
        before, found = found, _settled(equations, found.head, conditions, sharper)
        moves = (found.head - before.head)[equations.nodes] * equations.wetness(found.head).saturation
        if largest(moves) < _SETTLED * equations.height:
            break
        sharper = sharper**0.25 * equations.sharpening(found.head) ** 0.75
    return found


def _settled(equations: Richards, head: Array, conditions: Conditions, sharper: Array) -> Solved:
    """Steady flow with one sharpening. If need be, it is approached in ever longer steps."""
    if found := equations.solve(head, conditions, 0 * head, inf, sharper, _STEADY):
        return found
    span = crossing = equations.pores.sum() / (equations.height * np.abs(equations.conductance).sum()) or 1.0
    water = equations.water(head, equations.wetness(head))
    for count in range(1, 1000):
        if not (found := equations.solve(head, conditions, water, span, sharper, _ITERATIONS)):
            if (span := span / 4) < _HOPELESS * crossing:
                break
            continue
        head, water, span = found.head, found.water, min(3 * span, 1e20 * crossing)
        if count % 4 == 0 and (found := equations.solve(head, conditions, water, inf, sharper, _ITERATIONS)):
            return found
    raise UnsolvedError(0.0)
