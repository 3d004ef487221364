"""Small files that decode to a terabyte."""

from lzloom._container.frames import FRAME_BYTES, Kind
from lzloom._model.batches import Batch
from lzloom._pipeline.columns import ColumnWriter
from support import matrix
from support.forging import forge

HUGE = 1 << 40
COPIES, BOTH_WAYS = ["copies", "vbyte"], ["bidirectional_copies", "vbyte"]


def forged(chain, run, size=HUGE, **more):
    cuts = [run[at : at + FRAME_BYTES] for at in range(0, len(run), FRAME_BYTES)]
    frames = [*((Kind.CODED, cut) for cut in cuts[:-1]), (Kind.CODED_LAST, cuts[-1])]
    return forge({"decode": chain, "spec": "", **more}, frames, b"", size=size)


def copies(head, family="copies"):
    """A run that decodes to `head`, and then repeats its last byte for a terabyte."""
    lengths, none = [1] * len(head) + [HUGE], [0] * len(head)
    batch = Batch(lengths, length=lengths, source=[*none, len(head) - 1], byte=[*head, 0])
    writer = ColumnWriter(matrix.build(family, "family"), matrix.build("vbyte", "encoder"))
    return b"".join(writer.feed(batch))
