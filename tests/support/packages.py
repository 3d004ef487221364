"""Plugins that look installed to a process with their folder on its path."""


def install(folder, distribution, source):
    """Lay out a package as pip does."""
    module = distribution.replace("-", "_")
    (folder / f"{module}.py").write_text(source)
    info = folder / f"{module}-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {distribution}\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[lzloom]\n{module} = {module}\n")
