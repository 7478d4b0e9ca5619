"""The units of a problem's numbers, as labels."""

from fela.problem.tables.table import Table


class Units(Table):
    """These label numbers and axes, and convert nothing."""

    length: str = ""
    """The unit of length, such as m."""
    force: str = ""
    """The unit of force, such as kN."""
    time: str = ""
    """The unit of time, such as s."""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.length, self.force, self.time)))
