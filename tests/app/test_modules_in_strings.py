"""The few modules that are named in strings, where no linter would see that one has moved."""

from importlib import import_module

import fela
from fela.app import preloads
from fela.results.figures.pictures.plot_set import PlotSet


def test_each_lazy_name_is_public_and_defined_in_its_home():
    homes = {name: module for module, names in fela._HOMES.items() for name in names}
    assert set(homes) == set(fela.__all__) - {"FelaError", "InputError", "__version__"}
    assert {name: getattr(fela, name).__module__ for name in homes} == homes


def test_the_second_process_can_import_what_it_is_asked_to():
    assert [import_module(name).__name__ for name in preloads.SOLVING] == list(preloads.SOLVING)
    assert PlotSet.__module__ == preloads.DRAWING
