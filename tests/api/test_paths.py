"""Which file `lzloom.open` writes, and what that file holds when something goes wrong."""

import errno
import os
import tempfile
from pathlib import Path

import pytest

import lzloom
from lzloom._system import descriptors, destinations
from lzloom._system.output import Output
from support.texts import noise

OLD = lzloom.compress(b"old ", "noop")  # every worker would compile a kernel to collect this
LARGE = noise(1_200_000)


@pytest.fixture(autouse=True, params=["posix", "bare"])
def is_bare(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if request.param == "bare":
        for name in ("O_TMPFILE", "fork", "link", "chown", "fchown", "fchmod", "listxattr"):
            monkeypatch.delattr(os, name, raising=False)
        monkeypatch.setattr(descriptors, "fcntl", None)
        monkeypatch.setattr(tempfile, "_O_TMPFILE_WORKS", False, raising=False)
    return request.param == "bare"


@pytest.fixture
def posix(is_bare):
    if is_bare:
        pytest.skip("needs what is hidden")


def write(path, data=b"new", mode="wb", **options):
    with lzloom.open(path, mode, **options) as file:
        file.write(data)


def contents(path="file"):
    return lzloom.decompress(Path(path).read_bytes())


def test_a_new_file_gets_its_name_at_the_first_flush(is_bare):
    with lzloom.open("file", "w") as file:
        file.write(LARGE)
        assert not os.path.exists("file") and (is_bare or not os.listdir())
        file.sync()
        assert os.listdir() == ["file"]
    Path("plain").touch()
    assert (contents(), os.stat("file").st_mode) == (LARGE, os.stat("plain").st_mode)


def test_an_ordinary_file_is_replaced_by_a_rename():
    Path("file").write_bytes(OLD)
    with open("file", "rb") as earlier:
        write("file")
        assert (earlier.read(), contents(), os.listdir()) == (OLD, b"new", ["file"])


@pytest.mark.parametrize("old", [b"", b"x", LARGE], ids=len)
@pytest.mark.parametrize("way", ["link", "/dev/fd/{}", "/proc/self/fd/{}", "handle", "mount"])
def test_all_who_have_the_file_see_it_written(posix, monkeypatch, old, way):
    def busy(*_):
        raise OSError(errno.EBUSY, "a mount point")

    Path("file").write_bytes(old)
    with open("file", "r+b" if way == "handle" else "rb") as handle:
        if way == "link":
            os.link("file", "other")
        if way == "mount":
            monkeypatch.setattr(os, "replace", busy)
        path = way.format(handle.fileno()) if "/" in way else "file"
        with pytest.raises(KeyboardInterrupt), lzloom.open(path, "w") as file:
            file.write(LARGE)
            raise KeyboardInterrupt
        assert Path("file").read_bytes() == old
        write(path)
        assert lzloom.decompress(handle.read()) == b"new"
    assert set(os.listdir()) <= {"file", "other"}


def test_a_descriptor_of_a_file_with_no_name():
    with tempfile.TemporaryFile(dir=".") as handle:
        for data in (b"first", b"second"):
            write(f"/dev/fd/{handle.fileno()}", data)
            assert lzloom.decompress(os.pread(handle.fileno(), 999, 0)) == data
        assert not os.listdir()


def test_links_long_names_and_a_change_of_folder():
    name = b"\xff" * 255
    os.mkdir("inner")
    os.symlink(name, "link")
    with pytest.raises(FileExistsError):
        write("link", mode="x")
    for data in (b"dangling", b"replaced"):
        with lzloom.open("link", "w") as file:
            os.chdir("inner")
            file.write(data)
        os.chdir("..")
        assert contents(os.fsdecode(name)) == data and os.path.islink("link")


@pytest.mark.parametrize("mode", "wxa")
@pytest.mark.parametrize(
    "path", ["", ".", "new/", "file/", "file/x", "no/x", "no/../x", "no/.", "loop", "x" * 256]
)
def test_a_path_is_refused_as_the_built_in_open_refuses_it(path, mode):
    Path("file").touch()
    os.symlink("loop", "loop")
    with pytest.raises(OSError) as expected:
        open(path, mode).close()
    with pytest.raises(OSError) as found:
        lzloom.open(path, mode)
    assert (found.value.errno, found.value.filename) == (expected.value.errno, path)


def test_the_permissions_of_the_file_decide(monkeypatch):
    is_root = os.geteuid() == 0
    write("warm")
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.chdir(folder)
        for name, permissions in {"open": 0o666, "closed": 0o444}.items():
            Path(name).write_bytes(OLD)
            os.chmod(name, permissions)
        for permissions in (0o555, 0o1777, 0o777):
            os.chmod(".", permissions)
            os.seteuid(65534 if is_root else os.geteuid())
            try:
                write("open", b"%o" % permissions)
                with pytest.raises(PermissionError, match="closed"):
                    write("closed")
            finally:
                os.seteuid(os.getuid())
            assert (contents("open"), contents("closed")) == (b"%o" % permissions, b"old ")
            assert (os.stat("open").st_uid, len(os.listdir())) == (os.getuid(), 2)


@pytest.mark.parametrize(
    ("old", "mode", "atomic", "kept"),
    [
        (None, "w", True, b"flushed"),
        (None, "x", True, b"flushed"),
        (b"", "w", True, b"flushed"),
        (OLD, "a", True, b"old flushed"),
        (OLD, "w", True, b"old "),
        (OLD, "w", False, b"flushed" + LARGE),
    ],
    ids=range(6),
)
def test_what_an_exception_keeps(old, mode, atomic, kept):
    if old is not None:
        Path("file").write_bytes(old)
    with pytest.raises(KeyError), lzloom.open("file", mode, atomic=atomic) as file:
        assert atomic or not Path("file").read_bytes()
        file.write(b"flushed")
        file.flush()
        file.write(LARGE)
        raise KeyError
    assert (contents(), os.listdir()) == (kept, ["file"])


def test_appending_after_a_killed_writer():
    with lzloom.open("file", "a") as file:
        file.write(b"flushed ")
        file.flush()
        left = Path("file").read_bytes()
    Path("file").write_bytes(left)
    with open("file", "ab") as handle:
        write(handle, mode="a")
    assert contents() == b"flushed new"
    Path("file").write_bytes(left + b"\x13")
    with pytest.warns(RuntimeWarning, match="dropped"):
        write("file", mode="a")
    assert contents() == b"flushed new"


def test_appenders_take_turns():
    with lzloom.open("file", "a") as one, lzloom.open("file", "a") as other:
        for number in range(6):
            file = (one, other)[number % 2]
            file.write(b"%d" % number)
            file.flush()
        one.write(b"7")
        other.write(b"6")
    assert contents() == b"01234567"


def test_an_appender_never_cuts_off_a_live_one(posix, monkeypatch):
    monkeypatch.setattr(destinations, "PATIENCE", 0)
    Path("file").write_bytes(OLD)
    with lzloom.open("file", "a") as file:
        file.write(LARGE * 2)
        with pytest.raises(BlockingIOError, match="another writer"):
            write("file", mode="a")
    assert contents() == b"old " + LARGE * 2


def test_a_read_only_temporary_file_is_removed_where_unlink_refuses_it(monkeypatch):
    def unlink(name, plain=os.unlink):
        if not os.stat(name).st_mode & 0o200:
            raise PermissionError(errno.EACCES, "read-only")
        plain(name)

    Path("input").touch(0o444)
    monkeypatch.setattr(os, "unlink", unlink)
    output = Output("output", "x", os.stat("input"))
    output.commit()
    assert sorted(os.listdir()) == ["input", "output"]
    assert os.stat("output").st_mode == os.stat("input").st_mode


@pytest.mark.parametrize("contents", [OLD, b"\x1f\x9d\x90a", b"a" * 5000], ids=len)
@pytest.mark.parametrize("take", [lzloom.extract, lzloom.open, lambda b: lzloom.Registry(files=b)])
def test_contents_in_place_of_a_path(take, contents):
    with pytest.raises(ValueError, match="not the contents of a file"):
        take(contents)
