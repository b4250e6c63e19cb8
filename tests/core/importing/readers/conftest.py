import pytest

from core.importing.readers import dispatch


@pytest.fixture
def same_process(monkeypatch):
    """Spare a test the start of a process for each file."""
    monkeypatch.setattr(dispatch, "read_apart", lambda reader, request, _name, progress: reader(request, progress))
