import threading
import time

import pytest

from gui.support.workers import Task, live_workers, stop_all
from tests.gui.driver import wait_until


@pytest.fixture
def task(qapp):
    yield (task := Task(qapp))
    task.deleteLater()


def endless(progress):
    while True:
        progress(0.5)
        time.sleep(0.001)


def test_work_runs_on_a_worker_and_its_result_arrives_on_the_interface_thread(task):
    seen = []
    task.start(lambda _: threading.current_thread(), lambda worker: seen.extend((worker, threading.current_thread())))
    wait_until(lambda: seen)
    assert seen[0] is not threading.main_thread() and seen[1] is threading.main_thread()
    assert not task.running


def test_a_result_that_was_ready_never_arrives_once_new_work_has_begun(task):
    results, ready = [], threading.Event()
    task.start(lambda _: ready.set() or "old", results.append)
    ready.wait()
    task.start(lambda _: "new", results.append)
    wait_until(lambda: not live_workers())
    assert results == ["new"]


@pytest.mark.parametrize("stop", [Task.cancel, lambda _: stop_all()])
def test_cancelled_work_ends_and_gives_nothing(task, stop):
    fractions, results = [], []
    task.progressed.connect(fractions.append)
    task.start(endless, results.append, results.append)
    wait_until(lambda: fractions)
    stop(task)
    wait_until(lambda: not live_workers())
    assert set(fractions) == {0.5} and not results and not task.running


def test_an_error_goes_to_its_callback(task):
    errors = []
    task.start(lambda _: 1 / 0, print, errors.append)
    assert isinstance(wait_until(lambda: errors)[0], ZeroDivisionError)
