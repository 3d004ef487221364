"""Slow factorizations, written from the definitions. Each returns the phrases as byte strings."""

import functools
import inspect
import itertools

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


def _greedy(text, length_at):
    """`length_at` gets a phrase's start and the phrases before it."""
    phrases, start = [], 0
    while start < len(text):
        phrases.append(text[start : start + max(1, length_at(start, phrases))])
        start += len(phrases[-1])
    return phrases


def _longest_of(entries, text, start):
    return max((len(entry) for entry in entries if text.startswith(entry, start)), default=0)


def lzd(text, empty_first=False):
    def length_at(start, phrases):
        first = _longest_of(phrases, text, start) or int(not empty_first)
        return first + (_longest_of(phrases, text, start + first) or 1)

    return _greedy(text, length_at)


def lzmw(text):
    return _greedy(
        text, lambda start, done: _longest_of(map(b"".join, itertools.pairwise(done)), text, start)
    )


def _flexible(text, ends, learns):
    """`ends` maps each reference to where it ends."""

    def reach(position):
        length = 1
        while position + length <= len(text):
            if ends.get(text[position : position + length], position + 1) > position:
                break
            length += 1
        return length

    def length_at(start, _phrases):
        most = reach(start)
        if start + most >= len(text):
            return most
        length = max(range(1, most + 1), key=lambda k: (k + reach(start + k), k))
        if learns:
            ends.setdefault(text[start : start + most], start + most)
        return length

    return _greedy(text, length_at)


def fp78(text):
    phrases = lz78(text)
    ends = list(zip(phrases, itertools.accumulate(map(len, phrases)), strict=True))
    return _flexible(text, dict(reversed(ends)), learns=False)


def fpa78(text):
    return _flexible(text, {}, learns=True)


def lz77(text, classic=False, overlap=True):
    def length_at(start, _phrases):
        length = 0
        while start + length < len(text):
            earlier = text[: start + length] if overlap else text[:start]
            if text[start : start + length + 1] not in earlier:
                break
            length += 1
        return length + classic

    return _greedy(text, length_at)


def common_prefix(left, right):
    pairs = zip(left, right, strict=False)
    return sum(1 for _ in itertools.takewhile(lambda pair: pair[0] == pair[1], pairs))


def lexparse(text):
    suffixes = sorted(text[start:] for start in range(len(text)))
    before = {len(text) - len(after): other for other, after in itertools.pairwise(suffixes)}
    return _greedy(text, lambda i, _: common_prefix(text[i:], before.get(i, b"")))


def closed(text, shortest=False):
    """A border ends a closed string at its second occurrence."""

    def length_at(start, _phrases):
        borders = range(1, 2 if shortest else len(text) - start)
        seconds = ((text.find(text[start : start + n], start + 1), n) for n in borders)
        found = itertools.takewhile(lambda pair: pair[0] >= 0, seconds)
        return max((second + n - start for second, n in found), default=1)

    return _greedy(text, length_at)


@functools.cache
def _expected(name, text, **options):
    return globals()[name](text, **options)


def expected_phrases(parser, text):
    """What a parser component should give. Its slots and methods must make no difference."""
    _, *options = inspect.signature(globals()[parser.name]).parameters
    return _expected(parser.name, text, **{name: getattr(parser, name) for name in options})


def phrases_of(result, text):
    """The byte strings of a `lzloom.Phrases`."""
    return [text[start : start + n] for start, n in zip(result.starts, result.lengths, strict=True)]
