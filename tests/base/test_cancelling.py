"""A child's task can tell its parent how it is going, and the parent can cancel it."""

import os
import threading
from functools import partial
from queue import SimpleQueue

import pytest

from fela.base.errors import Cancelled
from fela.base.process import partner
from fela.base.process.cancelling import CANCELLED, heed_cancel
from fela.base.process.child import Child, DiedError, tell

# This only ends a test that would otherwise hang.
PATIENCE = 90


def counts():
    for number in range(3):
        tell({"number": number})
    return "done"


def heeds():
    tell("started")
    CANCELLED.wait()
    heed_cancel()


def ignores():
    tell("started")
    threading.Event().wait()


def shares():
    """Give the ids of the two processes, once a task that they share has been cancelled."""
    partner._has_a_core = lambda: True
    partner._PATIENCE = PATIENCE
    if not partner.PARTNER.prepare(__name__):
        partner.PARTNER._ready.result()
    before = partner.both(partial(os.getpid), os.getpid, True)
    with pytest.raises(Cancelled):
        partner.both(partial(heeds), partial(tell, "started"), True)
    return before


def started(child, task):
    news = SimpleQueue()
    pending = child.submit(task, news.put)
    assert news.get(timeout=PATIENCE) == "started"
    return pending


@pytest.fixture(scope="module")
def child():
    with Child(stays=True) as child:
        yield child


def test_all_that_a_task_tells_is_heard_in_order_before_its_answer(child):
    heard = []
    assert child.submit(counts, heard.append).result() == "done"
    assert heard == [{"number": 0}, {"number": 1}, {"number": 2}]
    assert child.submit(counts).result() == "done"


def test_a_task_that_heeds_a_cancel_leaves_the_process_for_the_next(child):
    pending, process = started(child, heeds), child.process
    child.cancel(pending, PATIENCE)
    assert isinstance(pending.exception(), Cancelled)
    assert child.submit(heed_cancel).result() is None
    assert child.process is process


def test_a_cancel_that_goes_ahead_of_its_task_still_stops_it(child):
    child.cancel(pending := child.submit(heeds), PATIENCE)
    assert isinstance(pending.exception(), Cancelled)


def test_a_task_that_ignores_a_cancel_is_killed_and_the_next_has_a_new_process(child):
    pending, process = started(child, ignores), child.process
    child.cancel(pending, 0.05)
    assert isinstance(pending.exception(), DiedError)
    assert process.poll() is not None
    assert child.submit(os.getpid).result() != process.pid


def test_a_cancel_reaches_the_partner_which_lives_to_take_the_next_task():
    with Child() as child:
        child.cancel(pending := started(child, shares), PATIENCE)
        there, here = pending.result()
        assert there != here
        again = child.submit(partial(partner.both, partial(os.getpid), os.getpid, True))
        assert again.result(PATIENCE) == (there, here)
