"""`compress`, `decompress` and `factorize` take any buffer, and let go of it."""

import array
import ctypes
import mmap

import numpy as np
import pytest

import lzloom
from support.texts import prose

TEXT = prose(2400)
GRID = np.frombuffer(TEXT, "u1").reshape(40, 60)
BUFFERS = {
    "bytearray": (bytearray(TEXT), TEXT),
    "view": (memoryview(TEXT)[1:], TEXT[1:]),
    "strided view": (memoryview(TEXT)[::-3], TEXT[::-3]),
    "view of a grid": (memoryview(GRID.T), GRID.T.tobytes()),
    "empty view of a grid": (memoryview(GRID[:0]), b""),
    "array": (array.array("I", TEXT), TEXT),
    "ctypes": ((ctypes.c_int32 * 600).from_buffer_copy(TEXT), TEXT),
} | {
    name: (value, value.tobytes())
    for name, value in {
        "grid": GRID,
        "Fortran order": np.asfortranarray(GRID),
        "column": GRID[:, 3],
        "one strided element": GRID.view("u2")[:1, 3],
        "broadcast": np.broadcast_to(GRID[0], (5, 60)),
        "no rows": GRID[:0],
        "no dimensions": np.array(1.5),
        "scalar": np.int32(7),
        "big-endian": GRID.view(">u4"),
        "dates": np.arange(9).astype("datetime64[s]"),
        "records": np.frombuffer(TEXT, "u2,S6"),
        "strings": np.array(["ab", "ü"]),
    }.items()
}


@pytest.mark.parametrize("name", BUFFERS)
def test_a_buffer_counts_as_its_bytes_in_c_order(name):
    buffer, text = BUFFERS[name]
    blob = lzloom.compress(buffer, store=False)
    assert blob == lzloom.compress(text, store=False)
    assert lzloom.decompress(blob) == text
    assert lzloom.factorize(buffer, "lz78").lengths.sum() == len(text)


def test_decompress_takes_any_buffer():
    blob = lzloom.compress(TEXT)
    for buffer in (bytearray(blob), memoryview(blob), np.frombuffer(blob, "u1").repeat(2)[::2]):
        assert lzloom.decompress(buffer) == TEXT


@pytest.mark.parametrize(
    "value",
    [
        "text",
        5,
        None,
        [1, 2],
        np.array([b"a", None]),
        np.array(["a"], "T"),
        (ctypes.py_object * 1)(1),
    ],
)
def test_what_has_no_bytes_is_refused(value):
    for call in (lzloom.compress, lzloom.decompress, lambda data: lzloom.factorize(data, "lzw")):
        with pytest.raises(TypeError, match=r"expected bytes|no bytes"):
            call(value)


def test_an_mmap_can_close_after_success_and_after_an_error():
    text = TEXT * 500
    with pytest.raises(lzloom.CorruptError), mmap.mmap(-1, len(text)) as mapped:
        mapped.write(text)
        assert lzloom.compress(mapped) == lzloom.compress(text)
        phrases = lzloom.factorize(mapped, "lzw")
        lzloom.decompress(mapped)
    assert mapped.closed and phrases.lengths.sum() == len(text)


@pytest.mark.parametrize("failure", [KeyboardInterrupt, MemoryError, ZeroDivisionError])
@pytest.mark.parametrize(
    "call",
    [
        lambda data: lzloom.compress(data, "lzw"),
        lambda data: lzloom.compress(data=data, spec="blocks: {size: 1KiB, pipeline: lzw}"),
        lambda data: lzloom.factorize(data, "lzw"),
    ],
)
def test_an_mmap_can_close_after_a_failure_in_mid_work(monkeypatch, call, failure):
    def fail(*_arguments):
        raise failure

    monkeypatch.setattr("lzloom._kernels.kernel.Kernel.__call__", fail)
    with pytest.raises(failure), mmap.mmap(-1, 5000) as mapped:
        call(mapped)
    assert mapped.closed


def test_max_size_counts_all_members():
    blob = lzloom.compress(TEXT) * 2
    assert lzloom.decompress(blob, max_size=4800) == TEXT * 2
    assert lzloom.decompress(lzloom.compress(b""), max_size=0) == b""
    for limit, error in [
        (4799, lzloom.LimitError),
        (0, lzloom.LimitError),
        (-1, ValueError),
        ("1KiB", TypeError),
    ]:
        with pytest.raises(error):
            lzloom.decompress(blob, max_size=limit)


def test_max_size_stops_before_the_end_is_read():
    with pytest.raises(lzloom.LimitError):
        lzloom.decompress(lzloom.compress(bytes(20 << 20))[:-1], max_size=1000)
