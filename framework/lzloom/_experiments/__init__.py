"""Experiments: `plan` reads the file, `trial` measures one case, and `report` shows the results."""
