import json
import random
import shutil
import signal
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from deap import tools

import fga_deap as fga
from fga_deap.algorithms import checkpoint as checkpoints
from tests.algorithms.kit import LOOPS, plain, rugged, run, toolbox_for
from tests.tools.kit import species

every_loop = pytest.mark.parametrize("loop", LOOPS)
ALWAYS = 1e-9


class Crash(Exception):
    pass


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


@pytest.fixture(autouse=True)
def _usual_ctrl_c():
    """A shell's background job inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def crash():
    raise Crash


def everything(loop, checkpoint=None, at=None, event=crash, seed=1, ngen=30, **options):
    """All that a run leaves behind. `event` happens during evaluation number `at`."""
    calls = count(1)

    def evaluate(one):
        if next(calls) == at:
            event()
        return rugged(one)

    def noisy(one):
        one[np.random.randint(40)] ^= 1
        return (one,)

    toolbox = toolbox_for(evaluate, 40, mutate=fga.Levels(noisy, [noisy, fga.mutBinary], fga.mutCycleSum))
    toolbox.register("renew", fga.restart, patience=4)  # it keeps a memory
    stats, fame = tools.MultiStatistics(ones=tools.Statistics(sum)), tools.HallOfFame(4)
    stats.register("mean", np.mean)
    options = {"log_limit": 5, "callback": lambda _: random.random()} | options
    population, book = run(
        loop, toolbox, ngen, seed, stats=stats, halloffame=fame, checkpoint=checkpoint, **options
    )
    return plain(population), book, book.chapters, book.header, plain(fame), random.random()


@every_loop
def test_a_run_that_crashes_again_and_again_ends_as_an_unbroken_one(loop, path):
    checkpoint = fga.Checkpoint(path, ALWAYS)
    with pytest.raises(Crash):
        everything(loop, checkpoint, at=35)
    for at in 130, 61:
        with pytest.raises(Crash):
            everything(loop, checkpoint, at, seed=99)
    assert everything(loop, checkpoint, seed=99) == everything(loop)


@every_loop
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("at", [45, 230])
def test_a_signal_saves_the_run(loop, number, at, path):
    handler = signal.getsignal(number)
    with pytest.raises(KeyboardInterrupt):
        everything(loop, fga.Checkpoint(path, 1e9), at, partial(signal.raise_signal, number))
    assert signal.getsignal(number) is handler
    assert path.exists()
    assert everything(loop, path, seed=99) == everything(loop)


def test_no_epoch_starts_after_a_signal_between_epochs(path):
    seen = []

    def callback(progress):
        seen.append(progress.generation)
        if seen == [0, 5]:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        everything("islands", path, callback=callback)
    assert max(seen) == 5
    assert everything("islands", path, callback=None) == everything("islands", callback=None)


@every_loop
def test_a_finished_run_is_not_repeated_but_can_be_extended(loop, path):
    first = everything(loop, path, ngen=15)
    assert everything(loop, path, at=1, seed=99, ngen=15) == first
    assert everything(loop, path, seed=99) == everything(loop)


@pytest.mark.parametrize(
    ("kind", "gene"),
    [
        (species("numpy", -1, "d"), random.random),
        (species("array", 1, "d"), random.random),
        (species(), partial(random.choice, ["a", 1, 2.5, None, [1, 2], (3, {4})])),
    ],
)
def test_other_genes_come_back(kind, gene, path):
    toolbox = toolbox_for(lambda one: (len(str(one[0])),), 5, kind, gene, mutate=fga.mutInterchange)
    run("fuzzy", toolbox, 3, checkpoint=path)
    assert plain(run("fuzzy", toolbox, 8, 99, checkpoint=path)[0]) == plain(run("fuzzy", toolbox, 8)[0])


def test_what_json_cannot_hold_is_refused(path):
    stats = tools.Statistics()
    stats.register("kinds", lambda everyone: set(map(type, everyone)))
    with pytest.raises(fga.InputError, match="only numbers, text and lists"):
        run("fuzzy", toolbox_for(), 0, checkpoint=path, stats=stats)
    with pytest.raises(fga.InputError, match="plain values"):
        fga.Checkpoint(path, label={"file": path})
    with pytest.raises(fga.InputError, match="does not exist"):
        fga.Checkpoint(path / "run.ckpt")


def assert_refused(path, message, loop="fuzzy", toolbox=None, label=None, **options):
    before = path.read_bytes()
    with pytest.raises(fga.InputError, match=message) as refusal:
        run(loop, toolbox or toolbox_for(), 5, checkpoint=fga.Checkpoint(path, label=label), **options)
    assert str(path) in str(refusal.value)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loop": "steady"}, "its loop"),
        ({"loop": "islands"}, "its loop"),
        ({"size": 8}, "its shape"),
        ({"toolbox": toolbox_for(length=21)}, "its shape"),
        ({"toolbox": toolbox_for(kind=species(sense=-1))}, "its sense"),
        ({"toolbox": toolbox_for(rugged)}, "its evaluate is 'ones', not 'rugged'"),
        ({"toolbox": toolbox_for(repair=fga.mutReverse)}, "its repair"),
        ({"label": {"data": "June"}}, "its data is 'May', not 'June'"),
        ({"label": None}, "its data"),
    ],
)
def test_the_checkpoint_of_another_run_is_refused(change, message, path):
    run("fuzzy", toolbox_for(), 2, checkpoint=fga.Checkpoint(path, label={"data": "May"}))
    assert_refused(path, message, **{"label": {"data": "May"}} | change)


def test_other_levels_are_another_run(path):
    first, second = (fga.Levels(low, fga.cxUniform, fga.cxUniform) for low in (fga.cxKPoint, fga.cxTwoPoint))
    run("fuzzy", toolbox_for(mate=first), 2, checkpoint=path)
    assert_refused(path, "its mate", toolbox=toolbox_for(mate=second))


def test_a_file_that_is_cut_short_or_something_else_is_refused(path):
    run("fuzzy", toolbox_for(), 2, checkpoint=path)
    whole = path.read_bytes()
    for content in b"", b"my notes", whole[:100], whole[:-1]:
        path.write_bytes(content)
        assert_refused(path, "damaged")
    for arrays in {"genes": np.zeros(3)}, {"header": np.array([{}], object)}:
        with path.open("wb") as file:
            np.savez(file, **arrays)
        assert_refused(path, "damaged")


def test_no_wrong_byte_changes_what_is_read(path):
    run("fuzzy", toolbox_for(), 2, checkpoint=path, halloffame=tools.HallOfFame(1))
    whole, refusals = path.read_bytes(), 0

    def content():
        header, arrays = checkpoints.read(fga.Checkpoint(path), {})
        return header, {name: values.tolist() for name, values in arrays.items()}

    expected = content()
    for position in [
        *range(0, len(whole), 199),
        *range(len(whole) - 400, len(whole)),
    ]:  # the end lists the parts
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 0xFF]) + whole[position + 1 :])
        try:
            assert content() == expected
        except fga.InputError:
            refusals += 1
    assert refusals > 200


def test_a_later_version_asks_for_an_upgrade(path):
    header = json.dumps({"format": "fga-deap checkpoint", "version": 3})
    with path.open("wb") as file:
        np.savez(file, header=np.frombuffer(header.encode(), np.uint8))
    assert_refused(path, "version 3; upgrade")


def test_a_file_of_version_1_keeps_opening(path):
    """Never write this file anew: it stands for those on users' disks."""
    shutil.copy(Path(__file__).with_name("version-1.ckpt"), path)
    checkpoint, fame = fga.Checkpoint(path, label={"data": "May"}), tools.HallOfFame(1)
    population, logbook = run("fuzzy", toolbox_for(), 3, 99, size=4, checkpoint=checkpoint, halloffame=fame)
    assert ["".join(map(str, one)) for one in population] == [
        "01011011110101101101",
        "10101111101110011001",
        "01111011100001111101",
        "00111111011111001001",
    ]
    assert logbook.select("best") == [13, 13, 13, 13]
    assert fame[0] == population[0]
    assert run("fuzzy", toolbox_for(), 6, size=4, checkpoint=checkpoint)[1].select("gen") == list(range(7))


def test_islands_of_version_1_with_genes_in_the_header_keep_opening(path):
    """Never write this file anew either."""
    shutil.copy(Path(__file__).with_name("version-1-islands.ckpt"), path)
    gene, fame = partial(random.choice, ["a", 1, [1, 2]]), tools.HallOfFame(2)
    toolbox = toolbox_for(lambda one: (len(str(one)),), 3, gene=gene, mutate=fga.mutInterchange)
    population, logbook = run("islands", toolbox, 5, 99, size=4, checkpoint=path, halloffame=fame)
    best, second = ([[1, 2]] * 3, (24,)), ([1, [1, 2], [1, 2]], (19,))
    assert (plain(population), plain(fame)) == ([best, second, best, best], [best, second])
    assert logbook.select("best") == [18, 24]
    assert run("islands", toolbox, 10, size=4, checkpoint=path)[1].select("best") == [18, 24, 24]
