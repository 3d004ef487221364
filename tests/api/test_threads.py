"""Calls from several threads at once."""

import io
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lzloom
from support.texts import prose

TEXT = prose(400_000)


def test_threads_get_the_results_of_one():
    def work(i):
        text, spec = TEXT[i * 1000 :], ("lzw", "lz78")[i % 2]
        blob = lzloom.compress(text, spec)
        assert lzloom.decompress(blob) == text
        return blob, len(lzloom.factorize(text, spec))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == list(map(work, range(12)))


def test_threads_may_share_a_file_that_is_written():
    records, target = [bytes([i]) + TEXT for i in range(24)], io.BytesIO()
    with lzloom.open(target, "wb") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, records))
    whole, size = lzloom.decompress(target.getvalue()), len(records[0])
    assert sorted(whole[i : i + size] for i in range(0, len(whole), size)) == records


@pytest.mark.parametrize("name", ["compress", "decompress", "factorize"])
def test_another_thread_runs_while_a_kernel_does(name):
    """With forced switches off, a thread is seen only where it has let go of the GIL."""
    args = [lzloom.compress(TEXT)] if name == "decompress" else [TEXT, "lzw"]
    seen = threading.Event()

    def work():
        for _ in range(200):
            if not seen.is_set():
                getattr(lzloom, name)(*args)

    getattr(lzloom, name)(*args)
    worker, interval = threading.Thread(target=work), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        while worker.is_alive() and not seen.wait(0.0005):
            frame = sys._current_frames().get(worker.ident)
            if frame and frame.f_globals["__name__"] == "lzloom._kernels.loader":
                seen.set()
    finally:
        sys.setswitchinterval(interval)
        worker.join()
    assert seen.is_set()
