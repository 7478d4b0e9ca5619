"""A deadline stops work in this process and in others. The clock here moves only when it is told to."""

import os
import signal
from functools import partial
from itertools import count
from math import inf

import pytest

from fela.base.errors import OutOfTime
from fela.base.process import deadline as module
from fela.base.process.child import Child
from fela.base.process.deadline import deadline, heed_deadline, killably, seconds_left, within


@pytest.fixture
def ticking(monkeypatch):
    """Each look at the clock takes a second."""
    monkeypatch.setattr(module, "monotonic", count().__next__)


@pytest.mark.usefixtures("ticking")
def test_a_deadline_holds_only_in_its_block():
    with deadline(2):
        heed_deadline()
        with pytest.raises(OutOfTime):
            heed_deadline()
    assert seconds_left() == inf


@pytest.mark.usefixtures("ticking")
def test_a_task_that_never_ends_is_killed_and_the_next_is_done():
    first = killably(os.getpid)
    with deadline(3), pytest.raises(OutOfTime):
        killably(signal.pause)
    assert killably(os.getpid) not in (first, os.getpid())


def test_running_out_of_time_in_a_child_is_no_death():
    with Child() as child, pytest.raises(OutOfTime):
        child.submit(partial(within, -1, heed_deadline)).result()
