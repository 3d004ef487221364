"""Slow factorizations, written from the definitions. Each returns the phrases as byte strings."""

SINGLE_BYTES = [bytes([byte]) for byte in range(256)]


def _longest(dictionary, text, start):
    """The length of the longest entry at `start`. The dictionary holds its entries' prefixes."""
    length = 0
    while start + length < len(text) and text[start : start + length + 1] in dictionary:
        length += 1
    return length


def _dictionary_parse(text, initial, literal, max_phrases, when_full):
    phrases, known, start = [], set(initial), 0
    while start < len(text):
        length = _longest(known, text, start)
        phrases.append(text[start : start + length + literal])
        if len(known) - len(initial) != max_phrases:
            known.add(text[start : start + length + 1])
        if len(known) - len(initial) == max_phrases and when_full == "reset":
            known = set(initial)
        start += length + literal
    return phrases


def lz78(text, max_phrases=None, when_full="reset"):
    return _dictionary_parse(text, [], 1, max_phrases, when_full)


def lzw(text, max_phrases=None, when_full="reset"):
    return _dictionary_parse(text, SINGLE_BYTES, 0, max_phrases, when_full)


def expected_phrases(parser, text):
    """What a parser component should give. Its slots must make no difference."""
    return {"lz78": lz78, "lzw": lzw}[parser.name](text, parser.max_phrases, parser.when_full)


def phrases_of(result, text):
    """The byte strings of a `lzloom.Phrases`."""
    return [text[start : start + n] for start, n in zip(result.starts, result.lengths, strict=True)]
