"""Builds components from the tree of a spec."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import attrs

from lzloom._model.component import Component
from lzloom._model.options import REQUIRED, Option, obstacle, options_of
from lzloom._spec.canonical import scalar_text
from lzloom._spec.scalars import read_scalar
from lzloom._spec.tree import MAX_DEPTH, Node, from_yaml, suggest

STAGE_KINDS = ("parser", "encoder", "transform")
MAX_STAGES = 64
_default_spec = functools.cache(from_yaml)


def indefinite(noun: str) -> str:
    """The noun after "a" or "an"."""
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def split(node: Node, what: str) -> tuple[str, Node]:
    """The name in `name` or `{name: options}`, and the node of its options."""
    if isinstance(node.value, str):
        return node.value, Node(None, (*node.path, node.value), node.place)
    if isinstance(node.value, dict) and len(node.value) == 1:
        return next(iter(node.value.items()))
    if isinstance(node.value, dict) and node.value:
        first, second, *_ = node.value
        raise node.error(
            f"expected one {what}, but found both {first!r} and {second!r}. Options go inside "
            f"it, as in '{first}: {{{second}: ...}}', and a chain is a list"
        )
    raise node.error(f"expected the name of {indefinite(what)}, but found {node.describe()}")


@attrs.frozen
class Builder:
    """Resolves names against one registry's components, named pipelines and default slots."""

    components: Mapping[str, type[Component]]
    pipelines: Mapping[str, Node] = attrs.field(factory=dict)
    defaults: Mapping[str, Node] = attrs.field(factory=dict)

    def stages(self, node: Node, within: tuple[str, ...] = ()) -> list[tuple[Component, Node]]:
        """The stages of a chain, each with its node. Named pipelines and lists are spliced in."""
        if isinstance(node.value, list):
            if not node.value:
                raise node.error("a chain needs at least one stage")
            stages = []
            for item in node.value:
                stages += self.stages(item, within)
                if len(stages) > MAX_STAGES:
                    raise node.error(f"the chain is longer than the limit of {MAX_STAGES} stages")
            return stages
        name, options = split(node, "stage or pipeline")
        if name not in self.pipelines:
            fitting = [n for n, cls in self.components.items() if cls.kind in STAGE_KINDS]
            return [(self._build(node, "stage or pipeline", [*fitting, *self.pipelines]), node)]
        if options.value:
            raise options.error(f"{name!r} is a named pipeline, and takes no options")
        if name in within or len(within) >= MAX_DEPTH:
            route = " -> ".join([*within, name])
            raise node.error(f"a pipeline refers to itself, or too deeply to others: {route}")
        return self.stages(self.pipelines[name], (*within, name))

    def of_kind(self, node: Node, *kinds: str) -> Component:
        """One component of one of these kinds."""
        fitting = [name for name, cls in self.components.items() if cls.kind in kinds]
        return self._build(node, " or ".join(kinds), fitting)

    def default(self, kind: str, at: Node) -> Node:
        """The registry's spec for a slot of this kind, as if it were written at `at`."""
        if kind not in self.defaults:
            raise at.error(f"name {indefinite(kind)} here: the registry has no default one")
        return attrs.evolve(self.defaults[kind], path=at.path)

    def _build(
        self, node: Node, what: str, fitting: list[str], slot: Option | None = None, depth: int = 0
    ) -> Component:
        name, given = split(node, what)
        cls = self.components.get(name)
        if cls is None:
            raise node.error(f"there is no {what} {name[:80]!r}.{suggest(name, fitting)}")
        if name not in fitting:
            problem = f"is not {indefinite(what)}"
            if slot and cls.kind == what:
                problem = f"lacks {slot.unmet(cls.offers)}"
            raise node.error(f"the {cls.kind} {name!r} {problem}.{suggest('', fitting)}")
        if depth > MAX_DEPTH:
            raise Node(None).error(f"{name!r} contains itself through a default slot")
        values = self._values(cls, given, depth)
        try:
            return cls(**values)
        except ValueError as error:  # from the component's own validation
            raise given.error(str(error)) from None

    def _values(self, cls: type[Component], given: Node, depth: int) -> dict[str, Any]:
        options = options_of(cls)
        written = self._written(cls, given)
        values = {name: option.default for name, option in options.items()}
        for name, node in written.items():
            values[name] = self._read(options[name], node, depth)
        for name, option in options.items():
            blocker = obstacle(cls, name, values)
            if blocker and name in written and values[name] is not None:
                raise written[name].error(_does_not_apply(option, blocker))
            if blocker:
                values[name] = None if option.default is REQUIRED else option.default
            elif name in written:
                continue
            elif option.default is REQUIRED:
                raise given.error(f"{cls.name!r} needs the option {name!r}")
            elif option.type == "slot" and (option.default_spec or not option.optional):
                at = Node(None, (*given.path, name), given.place)
                spec = option.default_spec
                node = (
                    Node(_default_spec(spec).value, at.path)
                    if spec
                    else self.default(option.kind, at)
                )
                values[name] = self._read(option, node, depth)
        return values

    def _written(self, cls: type[Component], given: Node) -> dict[str, Node]:
        options = options_of(cls)
        if given.value in (None, {}):
            return {}
        if not options:
            raise given.error(f"{cls.name!r} takes no options")
        if not isinstance(given.value, dict):
            raise given.error(
                f"expected options, as in '{cls.name}: {{{next(iter(options))}: ...}}', "
                f"but found {given.describe()}"
            )
        for name, node in given.value.items():
            if name not in options:
                advice = suggest(name, options, "Its options are")
                raise node.error(f"{cls.name!r} has no option {name[:80]!r}.{advice}")
        return given.value

    def _read(self, option: Option, node: Node, depth: int) -> Any:
        if option.type != "slot":
            return read_scalar(option, node)
        if node.value is None and option.optional:
            return None
        fitting = [name for name, cls in self.components.items() if option.accepts(cls)]
        return self._build(node, option.kind, fitting, option, depth + 1)


def _does_not_apply(option: Option, blocker: Option) -> str:
    if blocker.name in option.requires:
        return f"{option.name!r} applies only together with {blocker.name!r}"
    if blocker.name not in option.when:
        return f"{option.name!r} and {blocker.name!r} exclude each other: give only one"
    allowed = " or ".join(scalar_text(blocker, value) for value in option.when[blocker.name])
    return f"{option.name!r} applies only when {blocker.name!r} is {allowed}"
