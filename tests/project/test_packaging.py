"""The wheel."""

import os
import site
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_wheel_works_outside_the_checkout_and_writes_nothing_there(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    target = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(target)
    packages = {path.name for path in target.iterdir() if path.suffix != ".dist-info"}
    assert packages == {"lzloom", "lzloom_plugins"}
    assert (target / "lzloom" / "py.typed").exists()
    before = set(target.rglob("*"))
    script = "import lzloom; print(lzloom.__file__, lzloom.decompress(lzloom.compress(b'ab' * 99)))"
    # -S leaves out the editable install, which is a .pth file.
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(target), *site.getsitepackages()])}
    printed = subprocess.check_output([sys.executable, "-SBc", script], cwd=tmp_path, env=env)
    assert printed.decode().split() == [str(target / "lzloom" / "__init__.py"), repr(b"ab" * 99)]
    assert set(target.rglob("*")) == before
