"""Small cone programs that owe nothing to a mesh."""

import numpy as np

from fela.conic.assembly import Assembly
from fela.conic.cones import semidefinite
from fela.conic.cones.blocks import ConeKind


def scattered(seed, matrices=20, circles=30):
    """Random rows over points that each lie in a ball, a circular cone or a band of matrices."""
    random, assembly = np.random.default_rng(seed), Assembly(2, 6)
    banded, round_ = assembly.points(matrices), assembly.points(circles)[:, :3]
    for sign in (1, -1) if matrices else ():
        strength = np.outer(random.uniform(0.5, 2, matrices), np.eye(6)[0])
        assembly.cones(banded, sign * np.eye(6), strength, 0 * strength[None], kind=ConeKind.SEMIDEFINITE)
    for matrix in (np.diag([0.5, 1, 1]), np.eye(4, 3, -1)):
        strength = np.outer(random.uniform(0.5, 2, circles), np.eye(len(matrix))[0])
        assembly.cones(round_, matrix, strength, 0 * strength[None])
    columns = np.append(banded, round_)
    rows = assembly.rows(len(columns) // 2)
    assembly.add(rows[:, None], random.choice(columns, (len(rows), 8)), random.normal(size=(len(rows), 8)))
    assembly.load(rows, [0.05 * random.normal(size=len(rows)), random.normal(size=len(rows))])
    return assembly.program(1.0, 1.0)


def mohr_coulomb(stress, cohesion, friction_angle):
    """The greatest multiple of a 3 × 3 stress within Mohr–Coulomb's criterion, as two semidefinite cones.

    With tension positive, they are  t I − σ  and  (1 − sin φ) σ + (2 c cos φ − (1 + sin φ) t) I.
    """
    sine, cosine = np.sin(np.radians(friction_angle)), np.cos(np.radians(friction_angle))
    assembly, axis = Assembly(2, 7), np.eye(6)[:1]
    columns, rows = assembly.points(1), assembly.rows(6)
    assembly.add(rows, columns[0, :6], 1.0)
    assembly.load(rows, [np.zeros(6), semidefinite.as_vector(stress)])
    for on_stress, on_t, strength in ((1, -1, 0), (sine - 1, 1 + sine, 2 * cohesion * cosine)):
        matrix = np.hstack([on_stress * np.eye(6), on_t * axis.T])
        assembly.cones(columns, matrix, strength * axis, 0 * axis[None], kind=ConeKind.SEMIDEFINITE)
    return assembly.program(cohesion, 1.0)


def in_one_cone(equations, cone=None, strength=(1, 0, 0), face=np.nan):
    """One point, with  strength − cone · x  in a circular cone, and rows of (coefficients, fixed, load)."""
    assembly, strength = Assembly(2), np.array([strength], dtype=float)
    columns, rows = assembly.points(1), assembly.rows(len(equations))
    coefficients, *sides = map(np.array, zip(*equations, strict=True))
    assembly.add(rows[:, None], columns, coefficients)
    assembly.load(rows, sides)
    assembly.cones(columns, np.eye(3) if cone is None else np.array(cone), strength, 0 * strength[None], face)
    return assembly.program(1.0, 1.0)


def imbalance(program, solution):
    forces = program.equilibrium @ solution.values.ravel()
    return np.abs(forces - solution.multiplier * program.load - program.fixed).max()


def overstress(program, solution):
    return program.cones.outside(program.cones.slack(solution.values, solution.multiplier)).max()


def incompatibility(program, solution):
    plastic = program.cones.sparse(program.points).T @ solution.flows.ravel()
    return np.abs(plastic - program.equilibrium.T @ solution.velocities).max() / np.abs(plastic).max()
