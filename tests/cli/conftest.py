import json

import pytest

import cli


@pytest.fixture
def run(capsys):
    def ran(*arguments):
        status = cli.main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return ran


@pytest.fixture
def record(run):
    def recorded(*arguments):
        status, out, err = run(*arguments, "--json")
        assert status == 0, err
        return json.loads(out)

    return recorded
