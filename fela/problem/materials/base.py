"""The keys that every material has, and the questions that each model answers."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import (
    SerializationInfo,
    SerializerFunctionWrapHandler,
    ValidationError,
    field_validator,
    model_serializer,
    model_validator,
)

from fela.base.errors import InputError
from fela.problem.materials.elasticity import Orthotropic, isotropic
from fela.problem.materials.retention import Retention
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import Fraction, NonNegative, Number, Positive, Table, folded, keyword

# A table that names no model has this one.
USUAL_MODEL = "mohr-coulomb"
# Every key of any model, with its default, or None if it has none. Each model adds its own as it is defined.
DEFAULTS: dict[str, Any] = {}
# Released programs and files may read, and give at its default, any key of these models on any other of them.
# A later model has only its own keys, and keeps them to itself.
_ALIKE = (
    "mohr-coulomb",
    "tresca",
    "von-mises",
    "rigid",
    "shansep",
    "hoek-brown",
    "envelope",
    "anisotropic-tresca",
)
_CLASSES: dict[str, type["Material"]] = {}
# A stored problem's hash depends on the order of its keys: these first, and then the rest as declared.
_STORED_FIRST = (
    *("model", "cohesion", "friction_angle", "dilation_angle", "yield_stress", "unit_weight"),
    *("saturated_weight", "cohesion_gradient", "cohesion_datum", "tension_cutoff", "ru"),
)


class Material(Table):
    """The strength, weight and elasticity of one kind of ground.

    A key of another model reads as its default, so a program can read any key of any material.
    """

    # The model's name in pictures and reports.
    label: ClassVar[str]
    # Which it takes of "solid" and the values of `analysis.plane`, and whether it takes cyclic analyses.
    planes: ClassVar[tuple[str, ...]] = ("strain",)
    takes_cycles: ClassVar[bool] = False
    # Whether any stress makes it yield.
    yields: ClassVar[bool] = True
    # Whether its strength follows from the effective weight of the column above.
    follows_overburden: ClassVar[bool] = False
    # Whether it has the one c and φ that Ito and Matsui's force on a row of piles needs.
    flows_past_piles: ClassVar[bool] = False

    model: str
    """The model of its strength, which decides what other keys it takes."""
    unit_weight: NonNegative = 0.0
    """The unit weight (force per volume)."""
    saturated_weight: NonNegative | None = None
    """The total unit weight below the water table. Default: `unit_weight`."""
    cohesion_datum: Number | None = None
    """The level below which a `cohesion_gradient` acts."""
    young: Positive | None = None
    """Young's modulus (stress), for `shakedown` and `elastic`."""
    poisson: Number | None = None
    """Poisson's ratio, strictly between −1 and 0.5."""
    orthotropic: Orthotropic | None = None
    """Orthotropic elastic constants, in place of `young` and `poisson`."""
    expansion: Number | None = None
    """The thermal strain per degree. A temperature load needs it of each material with elastic constants."""
    permeability: NonNegative | tuple[Positive, Positive] | None = None
    """k or `[kx, ky]` (length per time), for [seepage](water.md#seepage)."""
    b_bar: Fraction | None = None
    """The share of the weight lost in a [drawdown](water.md#rapid-drawdown) that the pore pressure loses, and
    of a [stage's](stages.md#consolidation) change in stress that it takes."""
    dry: str | None = None
    """The name of another material, whose strength it takes above the water, in `limit` and `safety`. Its
    weights, `ru` and other water keys stay its own."""
    colour: str | None = None
    """Its colour in pictures of the model, as `"#rrggbb"`. Default: one that follows from its place in the
    file."""
    retention: Retention | None = None
    """Its water content and permeability [under suction](time.md#unsaturated-ground)."""
    storage: NonNegative = 0.0
    """The specific storage (per length), for seepage in time."""
    consolidation_coefficient: Positive | tuple[Positive, Positive] | None = None
    """cv or `[ch, cv]` (length² per time), for [stages with times](time.md#consolidation)."""

    if TYPE_CHECKING:
        # Only some models have these keys, but fela reads them of any.
        cohesion: float = 0.0
        cohesion_gradient: float = 0.0
        dilation_angle: float | None = None
        tension_cutoff: float | None = None
        ru: float | None = None
        suction: str | float = "none"
        suction_cap: float | None = None
    else:

        def __getattr__(self, name):
            return DEFAULTS[name] if name in DEFAULTS else super().__getattr__(name)

    @abstractmethod
    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        """The strength after partial factors. A `spatial` one depends on the stress out of the plane too."""

    @abstractmethod
    def strength_words(self) -> Mapping[str, object]:
        """A format for each value that describes its strength. A value of None is left out."""

    @property
    def drained(self) -> bool:
        """Whether pore pressure acts. Other ground is analysed in total stress."""
        return False

    @property
    def undrained_share(self) -> float:
        """The share of a stage's change in stress that its pore water takes at first."""
        if self.b_bar is None:
            return float(self.follows_overburden or self.consolidation_coefficient is not None)
        return float(self.b_bar != 0) if self.follows_overburden else self.b_bar

    @property
    def has_suction(self) -> bool:
        """Whether suction adds to its strength."""
        return self.suction != "none"

    @property
    def associated(self) -> bool:
        """Whether its flow is normal to its yield surface, as the bound theorems need."""
        return True

    @property
    def fluid(self) -> bool:
        """Whether it has weight and was given no strength, and so flows at any depth."""
        return False

    @property
    def idle_keys(self) -> list[str]:
        """The keys whose defaults mean nothing beside the others, and so would mislead in a report."""
        return []

    def remarks(self) -> Iterator[str]:
        """Warnings that a value isn't taken quite as typed. Each starts with its key."""
        yield from ()

    def loose(self, cohesion: float = 0.0) -> bool:
        """Whether it has friction, and at most this strength without pressure."""
        return self.drained and self.strength("strain", PartialFactors()).cohesion <= cohesion

    @property
    def wet_weight(self) -> float:
        """The unit weight below the water table."""
        return self.unit_weight if self.saturated_weight is None else self.saturated_weight

    @property
    def elasticity(self) -> Orthotropic | None:
        if self.young is None or self.poisson is None:
            return self.orthotropic
        return isotropic(self.young, self.poisson)

    def description(self) -> str:
        """A line for the key of a picture."""
        flow = "k = ({0[0]:g}, {0[1]:g})" if isinstance(self.permeability, tuple) else "k = {:g}"
        values = {
            **self.strength_words(),
            "γ = {:g}": self.unit_weight or None,
            "saturated {:g}": self.saturated_weight,
            "tension cut-off {:g}": self.tension_cutoff,
            "ru = {:g}": self.ru,
            "B = {:g}": self.b_bar,
            flow: self.permeability,
            "when dry, {}": self.dry,
            "suction by {}" if isinstance(self.suction, str) else "φb = {:g}°": self.suction
            if self.has_suction
            else None,
        }
        given = (words.format(value) for words, value in values.items() if value is not None)
        return ", ".join([self.label, *given])

    @classmethod
    def model_name(cls) -> str:
        return str(cls.model_fields["model"].default)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        _CLASSES[cls.model_name()] = cls
        for key, field in cls.model_fields.items():
            DEFAULTS.setdefault(key, None if field.is_required() else field.default)

    @classmethod
    @cache
    def tolerated(cls) -> dict[str, Any]:
        """The keys of other models that it takes at their defaults, with those."""
        alike = [_CLASSES[name] for name in _ALIKE if cls.model_name() in _ALIKE]
        others = {key for each in alike for key in each.model_fields} - cls.model_fields.keys()
        return {key: default for key, default in DEFAULTS.items() if key in others}

    def carried_over(self, table: Any) -> Any:
        """An edited dump of it. If that names another model, the defaults that it held are left behind."""
        if not isinstance(table, Mapping) or keyword(table.get("model")) == self.model:
            return table
        return {key: value for key, value in table.items() if key == "model" or not _is_default(key, value)}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Any:
        """A copy. Pydantic's own would keep the class under another `model`, and hide a key that it lacks."""
        if not update or update.keys() <= type(self).model_fields.keys() - {"model"}:
            return super().model_copy(update=update, deep=deep)
        table = self.carried_over(self.model_dump() | dict(update))
        try:
            return _CLASSES.get(keyword(table["model"]), type(self)).model_validate(table)
        except ValidationError as error:
            raise InputError("; ".join(each["msg"] for each in error.errors())) from None

    def __iter__(self) -> Any:
        yield from super().__iter__()
        yield from self.tolerated().items()

    @model_validator(mode="before")
    @classmethod
    def _own_keys(cls, data: Any) -> Any:
        """The table without other models' keys. A key that no model has is a likelier cause of any fault."""
        if not isinstance(data, Mapping):
            return data
        given = folded(data)
        foreign = (given.keys() & DEFAULTS.keys()) - cls.model_fields.keys()
        if given.keys() <= DEFAULTS.keys():
            for key in sorted(foreign):
                if not (key in cls.tolerated() and _is_default(key, given[key])):
                    raise ValueError(f"model '{cls.model_name()}' would ignore '{key}'{cls._instead(key)}")
            for key, field in cls.model_fields.items():
                if field.is_required() and given.get(key) is None:
                    raise ValueError(f"model '{cls.model_name()}' needs '{key}'")
        return {key: value for key, value in data.items() if keyword(key) not in foreign}

    @classmethod
    def _instead(cls, key: str) -> str:
        """A key of one letter may have been meant as the symbol for one of this model's."""
        return "; did you mean 'cohesion'?" * (key == "c" and "cohesion" in cls.model_fields)

    @field_validator("colour", mode="before")
    @classmethod
    def _hexadecimal(cls, colour: Any) -> Any:
        if colour is not None and not (isinstance(colour, str) and re.fullmatch("#[0-9a-fA-F]{6}", colour)):
            raise ValueError(f'expected "#rrggbb", such as "#cbb994", not {repr(colour)[:40]}')
        return colour

    @field_validator("poisson")
    @classmethod
    def _definite(cls, poisson: float | None) -> float | None:
        if poisson is not None and not -1 < poisson < 0.5:
            raise ValueError(
                "must lie strictly between -1 and 0.5, or the elastic energy isn't positive definite; "
                "0.49999 serves for incompressible ground"
            )
        return poisson

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.wet_weight < self.unit_weight:
            raise ValueError("'saturated_weight' is a total weight, so it can't be under 'unit_weight'")
        if self.orthotropic and (self.young is not None or self.poisson is not None):
            raise ValueError("give either 'orthotropic', or 'young' and 'poisson'")
        return self

    @model_serializer(mode="wrap")
    def _as_stored(self, dump: SerializerFunctionWrapHandler, info: SerializationInfo) -> Any:
        """A dump always has an unusual `model`, and one that keeps defaults has the tolerated keys."""
        data = dump(self)
        added = {} if info.exclude_defaults or info.exclude_unset else dict(self.tolerated())
        added |= {"model": self.model} if self.model != USUAL_MODEL else {}
        for key, value in added.items():
            wanted = (info.include is None or key in info.include) and key not in (info.exclude or ())
            if wanted and not (value is None and info.exclude_none):
                data[key] = value
        return {key: data[key] for key in _STORED_FIRST if key in data} | data


def _is_default(key: str, value: object) -> bool:
    if key not in DEFAULTS or isinstance(value, bool):
        return False
    return (
        value is None if DEFAULTS[key] is None else isinstance(value, Real | str) and value == DEFAULTS[key]
    )
