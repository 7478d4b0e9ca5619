"""An empty drawing to fill, and what fela reads from it."""

import ezdxf
import pytest
from mesh_samples import read_here

from fela.problem.readers.dxf import read_dxf


@pytest.fixture
def space():
    return ezdxf.new().modelspace()


@pytest.fixture
def read(space, tmp_path):
    def saved_and_read():
        space.doc.saveas(tmp_path / "section.dxf")
        return read_here(read_dxf, tmp_path / "section.dxf")

    return saved_and_read
