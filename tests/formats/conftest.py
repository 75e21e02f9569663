import shlex
from pathlib import Path

import pytest

from fga_deap import InputError, read
from fga_deap.cli import main
from fga_deap.cli.options import reading_keywords
from fga_deap.cli.solve import solve


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[2] / "problems"


@pytest.fixture
def load(tmp_path):
    """Read a file with this content. Its name gives no hint of its format."""

    def load(content, *index, **options):
        path = tmp_path / "given"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, *index, **options)

    return load


@pytest.fixture
def refusal(load, tmp_path):
    """The message that refuses this content, after the file's name."""

    def refusal(content, *index, **options):
        with pytest.raises(InputError) as caught:
            load(content, *index, **options)
        name, _, message = str(caught.value).partition(": ")
        assert name == str(tmp_path / "given")
        return message

    return refusal


@pytest.fixture
def run(tmp_path):
    """Read this content with these flags. Also gives the refusal, if the command in it was needed."""

    def read_by(arguments):
        given = solve.make_context("solve", arguments, **main.context_settings).params
        return read(given["file"], given["index"], **reading_keywords(given))

    def run(content, flags=""):
        path = tmp_path / "my sheet"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            return read_by([str(path), *shlex.split(flags)]), None
        except InputError as error:
            if "This command works" not in str(error):
                raise
            return read_by(shlex.split(str(error).splitlines()[-1])[2:]), str(error)

    return run
