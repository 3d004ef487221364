"""Prints plugins/lzloom_plugins/components.json from the modules beside it."""

import importlib
import json
import pkgutil

import lzloom_plugins
from lzloom._model.listing import first_paragraph
from lzloom._registry.discovery import defined_in


def main() -> None:
    found = pkgutil.walk_packages(lzloom_plugins.__path__, "lzloom_plugins.")
    classes = {cls for module in found for cls in defined_in(importlib.import_module(module.name))}
    rows = [
        {
            "name": cls.name,
            "kind": cls.kind,
            "offers": cls.offers,
            "module": cls.__module__,
            "summary": first_paragraph(cls.__doc__),
        }
        for cls in sorted(classes, key=lambda cls: (cls.kind, cls.name))
    ]
    print("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]")


if __name__ == "__main__":
    main()
