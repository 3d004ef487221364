"""Slow factorizations, written from the definitions. Each returns the phrases as byte strings."""


def _longest(dictionary, text, start):
    """The length of the longest entry at `start`. The dictionary holds its entries' prefixes."""
    length = 0
    while start + length < len(text) and text[start : start + length + 1] in dictionary:
        length += 1
    return length


def lz78(text):
    phrases, known, start = [], set(), 0
    while start < len(text):
        phrases.append(text[start : start + _longest(known, text, start) + 1])
        known.add(phrases[-1])
        start += len(phrases[-1])
    return phrases


def lzw(text):
    phrases, known, start = [], {bytes([byte]) for byte in range(256)}, 0
    while start < len(text):
        length = _longest(known, text, start)
        phrases.append(text[start : start + length])
        known.add(text[start : start + length + 1])
        start += length
    return phrases


def expected_phrases(parser, text):
    """What a parser component should give. Its slots must make no difference."""
    return {"lz78": lz78, "lzw": lzw}[parser.name](text)


def phrases_of(result, text):
    """The byte strings of a `lzloom.Phrases`."""
    return [text[start : start + n] for start, n in zip(result.starts, result.lengths, strict=True)]
