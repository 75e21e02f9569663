import pytest
from hypothesis import given
from hypothesis import strategies as st

from fga_deap.base.errors import InputError
from fga_deap.parallel.hostfile import read_hostfile, share_out


def test_hosts_are_read_with_their_slots(tmp_path):
    path = tmp_path / "hosts"
    path.write_bytes(b"# rack 1\r\nnode-1 8\r\n\r\n  me@node2.lan\tslots=2  # small\r\nnode3\r\n")
    assert read_hostfile(path) == {"node-1": 8, "me@node2.lan": 2, "node3": None}


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("node[01-04]", "node01 node02 node03 node04"),
        ("me@n[9-10,007].lan", "me@n9.lan me@n10.lan me@n007.lan"),
        ("r[1-2]n[3,5]", "r1n3 r1n5 r2n3 r2n5"),
    ],
)
def test_ranges_stand_for_their_hosts(tmp_path, pattern, names):
    (tmp_path / "hosts").write_text(f"{pattern} 8")
    assert list(read_hostfile(tmp_path / "hosts").items()) == [(name, 8) for name in names.split()]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read the hostfile"),
        (b"# nothing\n", "names no host"),
        (b"\xff\xfe\x00", "not a text file"),
        (b"a 1\nb two\n", "line 2"),
        (b"a 0", "at least 1"),
        (b"a -1", "line 1"),
        (b"-v 2", "line 1"),
        (b"node[4-1]", "line 1"),
        (b"node[1-4", "line 1"),
        (b"rack[1-9999]node[1-9999]", "line 1"),
        (b"node[a-c]", "line 1"),
        (b"node[1-4]\nnode3", "line 2: node3 is listed twice"),
        (b"a\na", "listed twice"),
    ],
)
def test_a_bad_hostfile_is_refused_by_name(tmp_path, content, message):
    path = tmp_path / "hosts"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=message) as caught:
        read_hostfile(path)
    assert str(path) in str(caught.value)


@pytest.mark.parametrize(("workers", "shares"), [(3, [3, 0]), (5, [4, 1]), (6, [4, 2]), (9, [6, 3])])
def test_slots_fill_in_order_and_overflow_evenly(workers, shares):
    assert share_out(workers, [4, 2]) == shares


@given(st.integers(1, 100), st.lists(st.integers(1, 9), min_size=1, max_size=8))
def test_every_worker_gets_a_host(workers, slots):
    assert sum(share_out(workers, slots)) == workers
