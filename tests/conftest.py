import os
import random
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.parallel import network
from tests.parallel.programs import Programs

# No deadline: the first example of a property pays for compiling its kernel.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the programs that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_itemcollected(item):
    if any(word in item.path.stem for word in ("linear", "relaxation", "hyperplane", "bound")):
        item.add_marker("pulp")


@pytest.fixture(autouse=True)
def _seed():
    random.seed(0)


@pytest.fixture(scope="session")
def public_data():
    """The folder with the public benchmarks, mkp/ and pmedian/."""
    folder = os.environ.get("FGA_DEAP_DATA")
    if not folder:
        pytest.skip("FGA_DEAP_DATA does not name the folder of public benchmarks")
    return Path(folder).resolve()


@contextmanager
def _or_skip():
    try:
        yield
    except network.Unavailable as reason:
        if os.environ.get("CI") and os.geteuid() == 0:
            pytest.fail(f"CI must run this test, but {reason}")
        pytest.skip(f"no private network for SCOOP: {reason}")


@pytest.fixture
def programs(tmp_path):
    if sys.platform != "linux":
        pytest.skip("finding a program's processes needs Linux's /proc")
    programs = Programs(tmp_path)
    yield programs
    programs.clean_up()


@pytest.fixture
def isolated(programs):
    """Programs that run in a network namespace of their own."""
    with _or_skip():
        programs.prefix = network.private_network()
    return programs


@pytest.fixture(scope="session")
def lan(tmp_path_factory):
    """A network with the ssh hosts `far` and `far2`."""
    with _or_skip(), network.ssh_hosts(tmp_path_factory.mktemp("ssh"), ["far", "far2"]) as lan:
        yield lan


@pytest.fixture
def near(programs, lan):
    """Programs that reach a host named `far` through ssh. The file `hosts` gives it two workers."""
    programs.prefix = lan.prefix
    (programs.folder / "hosts").write_text("far 2\n")
    return programs
