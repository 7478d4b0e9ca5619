"""The shape of the package. `.importlinter` holds its layers."""

import fela


def test_every_public_name_resolves_to_something_callable():
    assert all(callable(getattr(fela, name)) for name in fela.__all__ if name != "__version__")
