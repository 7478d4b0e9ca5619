"""Stored fields depend on these modelling choices."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """These say how a problem is laid out, laid on a mesh, and read back from its fields.

    Every analysis uses the defaults. A stored mesh follows the lines of its own layout, and its fields suit
    its own body, so the store may open a result with some of these turned off.
    """

    # Outlines that just miss each other are joined, and a region inside another is cut out of it.
    tidies_outline: bool = True
    # Ground is moved onto the lines that just miss it, and a layer's thinnest cover is taken off.
    aligns_ground: bool = True
    # Water levels and the ends of loads stay where they were typed. Otherwise they are joined like any point.
    keeps_water_and_loads: bool = True
    # A mesh follows struts under loads and rungs across thin strips, and passes over slight kinks.
    guides_stress: bool = True
    # A mesh follows the verticals across which the weight above jumps.
    guides_columns: bool = True
    # Water and cohesion may kink inside a triangle or a wall's span. Otherwise each is taken as linear there.
    allows_for_kinks: bool = True
    # A corner is singular if its elastic wedge is. Otherwise the end of every support or footing is.
    solves_wedges: bool = True
    # The stress out of the plane counts in shakedown and first yield, if the problem asks for that.
    counts_out_of_plane: bool = True
    # Pull-out is read from the slower side of a reinforcement. Otherwise it is read from the mean of both.
    reads_slower_side: bool = True


USUAL = Conventions()
