"""`./run prove` times the start by watching the screen, so it must tell the estimate from an empty matrix."""

import pytest
from PIL import ImageQt

from gui.support.style import set_appearance
from tests.gui.driver import wait_until
from tests.installed.screen import has_numbers


@pytest.mark.parametrize("appearance", ["Light", "Dark"])
def test_the_matrix_counts_as_shown_only_with_numbers_in_it(window, user, appearance):
    set_appearance(appearance)
    window.resize(1280, 800)
    wait_until(lambda: has_numbers(ImageQt.fromqpixmap(window.grab())))
    user.type_counts("", 850, 259, 840)
    assert not has_numbers(ImageQt.fromqpixmap(window.grab()))
