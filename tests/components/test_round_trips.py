"""Every composition gives the bytes back."""

import pytest

import lzloom
from lzloom._model.options import options_of, settings
from lzloom._spec.canonical import parts
from support import matrix
from support.texts import EDGE_CASES


@pytest.mark.parametrize("spec", matrix.pipelines())
def test_edge_cases(spec):
    for name, text in EDGE_CASES.items():
        blob = lzloom.compress(text, spec, store=False)
        assert lzloom.decompress(blob) == lzloom.decompress(blob, low_memory=True) == text, name


def test_the_matrix_covers_every_component_and_option():
    used = []
    for pipeline in map(matrix.REGISTRY.pipeline, matrix.pipelines()):
        used += [part for stage in pipeline._stages + pipeline._decoders for part in parts(stage)]
    stages = {name: cls for name, cls in matrix.COMPONENTS.items() if cls.kind != "generator"}
    assert {part.name for part in used} == set(stages)
    for name, cls in stages.items():
        for option in options_of(cls).values():
            if option.type == "named":
                assert any(settings(part) for part in used if part.name == name)
                continue
            seen = {settings(part).get(option.name) for part in used if part.name == name}
            assert seen - {None}, f"{name}.{option.name}"
            assert seen >= set(option.choices), f"{name}.{option.name}"
