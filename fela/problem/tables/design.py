"""These tables say what a design must reach, and under which combinations of factors."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fela.problem.tables.table import Count, Keyword, NonNegative, Positive, Table

Factors = tuple[NonNegative, NonNegative]


class Combination(Table):
    """A combination is a set of partial factors. Each action takes whichever of its two is worse."""

    name: Annotated[str, Field(min_length=1)]
    """A name for results to call it by."""
    permanent: Factors = (1.0, 1.0)
    """`[favourable, unfavourable]`, on each permanent load, and on the weight of ground and water as one."""
    variable: Factors = (0.0, 1.0)
    """`[favourable, unfavourable]`, on each variable load."""
    cohesion: Positive = 1.0
    """It divides the cohesion of drained ground."""
    friction: Positive = 1.0
    """It divides tan φ."""
    undrained_strength: Positive | None = None
    """It divides the strength of ground with no friction. Default: `cohesion`."""
    resistance: Positive = 1.0
    """It divides the factor of safety or the multiplier."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for key, (least, most) in (("permanent", self.permanent), ("variable", self.variable)):
            if least > most:
                raise ValueError(f"'{key}' is [favourable, unfavourable], so the smaller factor comes first")
        if not self.permanent[0]:
            raise ValueError("a permanent action is always there, so its factors must be over 0")
        return self


class DesignSettings(Table):
    """A [design](design.md) stands if every stage reaches the target under every combination."""

    code: Annotated[Literal["ec7-da1", "ec7-da2", "ec7-da3", "ec7-2024"], Keyword] | None = None
    """Eurocode 7's design approach 1, 2 or 3, or its edition of 2024, with the
    [recommended factors](design.md#codes).
    """
    consequence_class: Annotated[Count, Field(ge=1, le=3)] | None = None
    """For `ec7-2024`: 1, 2 or 3. Default: 2."""
    combinations: tuple[Combination, ...] = ()
    """One's own combinations, in place of a `code`."""
    target: Positive = 1.0
    """The factor of safety or the multiplier that must be reached."""
    local_slips: Annotated[Literal["set-aside", "count"], Keyword] = "set-aside"
    """`set-aside` judges by `overall` and its `deep` slip, and lists the local ones. `count` judges the
    ground as given, as is always done in a solid.
    """

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.code and self.combinations:
            raise ValueError("give either 'code' or 'combinations'")
        if self.consequence_class and self.code != "ec7-2024":
            raise ValueError("'consequence_class' is only for the code 'ec7-2024'")
        names = [each.name.casefold() for each in self.combinations]
        if len(set(names)) < len(names):
            raise ValueError("two combinations have the same name")
        return self
