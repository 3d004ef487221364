"""Every figure that lzloom aims at, a module for each subject. `all_marks.py` runs them."""
