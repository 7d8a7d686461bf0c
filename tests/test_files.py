"""Writers that meet in one folder, and writers that are killed."""

import errno
import hashlib
import os
import subprocess
import sys
from functools import partial

import filelock
import pytest

from cmw_ml import InputError
from cmw_ml.files import INCOMPLETE, locked, publish, write_bytes

from support.stops import contents, killed_at_each_step, overtake

OLD = {"a.csv": b"old a", "deep/b.csv": b"old b", "report.html": b"old report"}
NEW = {"a.csv": b"new a", "other/c.csv": b"new c", "report.html": b"new report"}
LAST = {"a.csv": b"last a", "report.html": b"last report"}
RESULTS = {*OLD, *NEW}


def run(folder, results):
    """Publish these results in the place of any others."""
    files = {folder / name: content for name, content in results.items()}
    publish(folder, files, [folder / name for name in sorted(RESULTS - set(results))])


@pytest.fixture
def folder(tmp_path):
    run(tmp_path / "out", OLD)
    return tmp_path / "out"


@pytest.fixture
def marked(folder):
    """The folder after a kill at each step that leaves the marker."""
    copies = killed_at_each_step(partial(run, folder, NEW), folder)
    return [copy for copy in copies if (copy / INCOMPLETE).exists()]


@pytest.mark.parametrize("rename", range(6))
def test_a_second_run_waits_and_then_replaces_the_first(folder, rename):
    overtake(partial(run, folder, NEW), partial(run, folder, LAST), rename)
    assert contents(folder) == LAST
    assert sorted(os.listdir(folder)) == ["a.csv", "report.html"]


def test_a_second_writer_of_one_file_waits(tmp_path):
    target = tmp_path / "a.csv"
    overtake(partial(write_bytes, target, b"the first"), partial(write_bytes, target, b"second"))
    assert contents(tmp_path) == {"a.csv": b"second"}


def test_the_folder_stays_locked_after_an_inner_block(folder):
    def first():
        with locked(folder):
            run(folder, NEW)
            (folder / "a.csv").replace(folder / "a.csv")  # The seventh rename.
            assert (folder / "a.csv").read_bytes() == b"new a"

    overtake(first, partial(run, folder, LAST), rename=6)
    assert contents(folder) == LAST


def test_the_lock_of_a_dead_process_blocks_nobody(folder):
    script = (
        "import os, sys, pathlib, cmw_ml.files\n"
        "pathlib.Path.replace = lambda *_: os._exit(9)\n"
        "folder = pathlib.Path(sys.argv[1])\n"
        "cmw_ml.files.publish(folder, {folder / 'a.csv': b'dead'})"
    )
    assert subprocess.run([sys.executable, "-c", script, folder]).returncode == 9
    run(folder, LAST)
    assert contents(folder) == LAST


def test_a_drive_without_locks_is_still_written(folder, monkeypatch):
    def refuse(lock):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    run(folder, LAST)
    write_bytes(folder / "a.csv", b"alone")
    assert contents(folder) == LAST | {"a.csv": b"alone"}


def test_a_place_that_cannot_be_locked_is_named(folder):
    with pytest.raises(InputError, match=r"Cannot write .*a\.csv.inside"):
        run(folder / "a.csv" / "inside", NEW)
    assert contents(folder) == OLD


def test_after_a_kill_the_results_are_whole_or_marked(folder):
    for killed in killed_at_each_step(partial(run, folder, NEW), folder):
        visible = {name: content for name, content in contents(killed).items() if not name.endswith(".partial")}
        assert INCOMPLETE in visible or visible in (OLD, NEW)
        run(killed, LAST)
        assert contents(killed) == LAST


def test_the_next_run_need_not_know_the_files_of_the_killed_one(marked):
    moving = [killed for killed in marked if list(killed.rglob(".*.old.partial"))]
    assert len(moving) >= 6
    for killed in moving:
        (killed / INCOMPLETE).unlink()  # A user may do so.
        publish(killed, {killed / "d.csv": b"d"})
        assert os.listdir(killed) == ["d.csv"]


def test_a_second_kill_loses_no_leftover(marked):
    killed = next(copy for copy in marked if (copy / "other" / "c.csv").exists())
    for twice in killed_at_each_step(partial(publish, killed, {killed / "a.csv": b"second"}), killed):
        publish(twice, {twice / "a.csv": b"third"})
        assert contents(twice) == {"a.csv": b"third"}


def test_a_users_file_in_the_place_of_a_leftover_stays(marked):
    own = {"other/c.csv": b"mine", "deep/notes.txt": b"notes", ".draft.partial": b"draft"}
    for killed in marked:
        for name, content in own.items():
            (killed / name).parent.mkdir(exist_ok=True)
            (killed / name).write_bytes(content)
        publish(killed, {killed / name: content for name, content in LAST.items()}, [killed / "deep" / "b.csv"])
        assert contents(killed) == LAST | own


def test_a_damaged_journal_removes_nothing(folder):
    outside = folder.parent / "outside.txt"
    outside.write_bytes(b"mine")
    digest = hashlib.sha256(b"mine").hexdigest()
    lines = f"{digest} ../outside.txt\n{digest} {outside}\n{digest} \0\0\n{digest} a.csv/b\n{digest[:9]}"
    (folder / ".cmw-ml.journal.partial").write_bytes(lines.encode() + b"\xff")
    run(folder, LAST)
    assert contents(folder) == LAST
    assert outside.read_bytes() == b"mine"


def test_a_result_that_is_a_link_is_written_through(folder, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (folder / "a.csv").replace(tmp_path / "elsewhere" / "kept.csv")
    (folder / "a.csv").symlink_to(tmp_path / "elsewhere" / "kept.csv")
    run(folder, LAST)
    assert (folder / "a.csv").is_symlink()
    assert contents(tmp_path / "elsewhere") == {"kept.csv": b"last a"}


def test_the_next_write_removes_what_a_killed_one_left(folder):
    copies = killed_at_each_step(partial(write_bytes, folder / "a.csv", b"killed"), folder)
    assert len(copies) >= 3
    for killed in copies:
        assert (killed / "a.csv").read_bytes() in (b"old a", b"killed")
        write_bytes(killed / "a.csv", b"next")
        assert contents(killed) == OLD | {"a.csv": b"next"}
