import asyncio
import os

import pytest

from adventure.bot.web.editing.folder import Folder
from adventure.bot.web.editing.jobs import Job, Stale
from adventure.bot.web.editing.merging import merge
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits


@pytest.fixture
def folder(tmp_path):
    (root := tmp_path / "game").mkdir()
    (tmp_path / "outside.gn").write_text("private")
    (root / "link.gn").symlink_to(tmp_path / "outside.gn")
    (root / "dangling.gn").symlink_to(tmp_path / "new.gn")
    (root / "up").symlink_to(tmp_path)
    (root / "folder.gn").mkdir()
    os.mkfifo(root / "pipe.gn")
    return Folder(root, Limits(source_bytes=100))


@pytest.mark.parametrize(
    "name",
    [
        *("../outside.gn", "a/../../outside.gn", "{tmp}/outside.gn", "..\\outside.gn", "C:outside.gn", "./a.gn"),
        *("link.gn", "dangling.gn", "up/outside.gn", "up/new.gn", "folder.gn", "pipe.gn", "pipe.gn/a.gn"),
        *(
            "",
            ".env",
            ".git/a.gn",
            "notes.txt",
            "a\0.gn",
            "a\n.gn",
            "a//b.gn",
            "NUL.gn",
            "\ud800.gn",
            "a" * 300 + ".gn",
        ),
    ],
    ids=lambda name: ascii(name[:20]),
)
def test_only_plain_game_files_in_the_folder_are_reached(folder, tmp_path, name):
    name, before = name.format(tmp=tmp_path), sorted(tmp_path.rglob("*"))
    with pytest.raises(GameError):
        folder.read(name)
    with pytest.raises(GameError):
        folder.write(name, "changed")
    assert sorted(tmp_path.rglob("*")) == before and (tmp_path / "outside.gn").read_text() == "private"


def test_a_file_keeps_its_line_ends_and_permissions(folder):
    (file := folder.root / "café 1.gn").write_bytes("é\r\nb\r\n".encode("utf-16"))
    file.chmod(0o640)
    assert folder.read(file.name) == "é\nb\n"
    folder.write(file.name, "é\nc\n")
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == ("é\r\nc\r\n".encode(), 0o640)


def test_a_write_that_fails_leaves_the_old_text(folder, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    folder.write("part/a.gn", "old")
    with pytest.raises(GameError, match="100 bytes at most"):
        folder.write("part/a.gn", "x" * 101)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(GameError, match="No space left"):
        folder.write("part/a.gn", "new")
    assert [file.read_text() for file in (folder.root / "part").iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("mine", "theirs", "merged"),
    [("Xbcd", "abcY", "XbcY"), ("Xabcd", "abcdY", "XabcdY"), ("acd", "abcdY", "acdY"), ("XbcY", "Xbcd", "XbcY")],
)
def test_changes_to_different_lines_are_joined(mine, theirs, merged):
    assert merge(*("\n".join(lines) for lines in ("abcd", mine, theirs))) == "\n".join(merged)


def test_changes_to_the_same_line_are_both_kept():
    assert merge("a\nb\n", "a\nX\n", "a\nY\n") == "a\n<<<<<<< in the workshop\nX\n=======\nY\n>>>>>>> on disk\n"


@pytest.mark.slow
def test_stale_checks_are_dropped_and_one_that_runs_on_is_killed():
    async def ask():
        job = Job("check", Limits(steps=10**12, seconds=1000))
        try:
            asked = []
            for page, text in [("a", "while { true } do { 1 }"), ("a", "first"), ("b", "other"), ("a", "last")]:
                asked.append(asyncio.create_task(job.ask(page, {"a.gn": text})))
                await asyncio.sleep(0.01)
            return await asyncio.gather(*asked, return_exceptions=True)
        finally:
            await job.stop()

    endless, first, other, last = asyncio.run(ask())
    assert isinstance(endless, Stale) and isinstance(first, Stale)
    assert "`other`" in other[0]["message"] and "`last`" in last[0]["message"]
