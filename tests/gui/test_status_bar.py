from types import SimpleNamespace

import pytest

from gui import status_bar
from tests.gui.driver import wait_until


@pytest.mark.parametrize(("seconds", "text"), [(0, "1 s"), (4.2, "5 s"), (89, "89 s"), (170, "3 min"), (7300, "2 h")])
def test_time_left_is_rounded_as_people_say_it(seconds, text):
    assert status_bar.time_left(seconds) == f"about {text} left"


def test_time_left_follows_the_pace_of_the_work_in_hand(qtbot, monkeypatch):
    qtbot.addWidget(bar := status_bar.StatusBar())
    bar.show()
    for now, name, fraction, text in [
        (0, "Bootstrap", 0.0, "Bootstrap…"),
        (2, "Bootstrap", 0.25, "Bootstrap: about 6 s left"),
        (3, "Monte Carlo", 0.5, "Monte Carlo…"),
        (4, "Monte Carlo", 0.75, "Monte Carlo: about 1 s left"),
        (5, "Monte Carlo", 0.1, "Monte Carlo…"),
    ]:
        monkeypatch.setattr(status_bar, "time", SimpleNamespace(monotonic=lambda now=now: now))
        bar.show_progress(name, fraction)
        assert bar.label.text() == text
    assert not bar.cancel_button.isVisible()
    wait_until(bar.cancel_button.isVisible)
    bar.hide_progress()
    assert not bar.cancel_button.isVisible()
