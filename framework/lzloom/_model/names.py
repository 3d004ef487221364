"""What may name a component or a pipeline."""

import re

NAME_PATTERN = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]*")
NAME_RULE = "a name is made of letters, digits, '_', '.' and '-'"
