"""Prints docs/components.md from the registry."""

import itertools

import lzloom
from lzloom._registry.catalog import entries, option_facts


def main() -> None:
    registry = lzloom.Registry()
    own = [e for e in entries(registry).values() if e.owner in ("lzloom", "registry.yaml")]
    own.sort(key=lambda entry: (entry.kind, entry.name))
    print("# Components\n\n`make docs` writes this page. `lzloom describe NAME` prints one entry.")
    for kind, group in itertools.groupby(own, lambda entry: entry.kind):
        print(f"\n## Kind: {kind}")
        for entry in group:
            print(f"\n### `{entry.name}`\n\n{entry.manual}")
            if entry.uses:
                print(f"\n{entry.uses}")
            if facts := option_facts(registry, entry.name):
                print()
            for name, sentences in facts.items():
                print(f"- `{name}`: {' '.join(sentences)}")
            if entry.full_form not in ("", entry.name):
                print(f"\nIn full: `{entry.full_form}`")


if __name__ == "__main__":
    main()
