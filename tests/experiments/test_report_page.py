"""report.html in a browser."""

import pytest

from support import browser
from support.rows import ODD_LABELS, odd_rows, report, row

pytestmark = browser.needed

DRIVER = """
  const all = (query, root = page) => [...root.querySelectorAll(query)];
  const table = all("section").find((s) => s.firstChild.textContent == "Results");
  const sorted = (name) => {
    const button = all("button", table).find((b) => b.textContent == name);
    button.focus();
    page.activeElement.click();
    return all("tbody tr", table).map((row) => row.cells[button.parentNode.cellIndex].textContent);
  };
  const plot = all("svg")[1];
  const pointAt = (mark) => {
    mark.scrollIntoView({ block: "center", inline: "center" });
    const { x, y, width, height } = mark.getBoundingClientRect();
    const hit = page.elementFromPoint(x + width / 2, y + height / 2);
    hit.dispatchEvent(new view.PointerEvent("pointerover", { bubbles: true }));
    return hit.textContent;
  };
  view.frameElement.style = "width: 1200px; height: 900px";
  const ids = all("[id]").map((element) => element.id);
  return {
    bars: all("[id*='-series-'] path[clip-path]", all("svg")[0]).map(pointAt),
    hint: pointAt(all("[id*='-series-'] [clip-path] use", plot).at(0)),
    lit: all("[id*='-series-']:not(.dim) text", plot).map((text) => text.textContent),
    hints: all("svg title").map((title) => title.textContent),
    repeatedIds: ids.length - new Set(ids).size,
    notes: all(".note").map((note) => note.textContent),
    up: sorted("Compressed (bytes)"),
    down: sorted("Compressed (bytes)"),
    names: sorted("Input"),
    order: all("[aria-sort]").map((th) => [th.textContent, th.ariaSort]),
    title: page.title,
    cells: all("td").map((cell) => cell.textContent),
    texts: all("svg text").map((text) => text.textContent),
    tags: all("*").map((element) => element.localName),
    attributes: all("*").flatMap((element) => element.getAttributeNames()),
    links: all("[href]").map((element) => element.getAttribute("href")),
    loaded: view.performance.getEntriesByType("resource").length,
    styled: view.getComputedStyle(all("td.number")[0]).textAlign,
  };
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    sized = [row(f"file{n}", compressed_bytes=n) for n in (1_000_000, 9, 80)]
    rows = [case | {"phases": None, "memory_bytes": None} for case in odd_rows() + sized]
    rows[-1] |= {"stale": True, "seconds": 99}
    rows[-2] |= {"space": {"trie": 10, "stack": 5}}
    report(folder, rows, "plots: [{title: Bars, x: input, y: space}]", title=ODD_LABELS[2])
    return browser.look(folder / "report.html", DRIVER)


def test_the_page_sorts_and_keeps_labels_as_text_and_loads_nothing(seen):
    numbers = ["9", "80†", *["500,000"] * (len(ODD_LABELS) + 1), "1,000,000"]
    failures = ["crash"] * len(ODD_LABELS)
    assert (seen["up"], seen["down"]) == (numbers + failures, numbers[::-1] + failures)
    assert [name for name in seen["names"] if "file" in name] == ["file9", "file80", "file1000000"]
    assert seen["order"] == [["Input", "ascending"]]

    labels = set(filter(str.isprintable, ODD_LABELS))
    assert labels < set(seen["cells"])
    assert {label for label in labels if label.isascii()} < set(seen["texts"])
    assert all(any(label in hint for hint in seen["hints"]) for label in labels)
    assert seen["title"] == ODD_LABELS[2]
    assert seen["tags"].count("script") == 1
    assert not {"img", "b", "link"} & set(seen["tags"])
    assert not [name for name in seen["attributes"] if name == "src" or name.startswith("on")]

    assert {link[0] for link in seen["links"]} == {"#"}
    assert (seen["loaded"], seen["styled"]) == (0, "right")


def test_pointing_at_a_mark_shows_its_case_and_brings_its_series_forward(seen):
    assert seen["hint"].splitlines() == [
        f"text, {ODD_LABELS[0]}",
        "Compressed / input: 0.250",
        "Speed (MB/s): 2.00",
    ]
    assert seen["lit"] == [ODD_LABELS[0]]
    assert seen["bars"] == ["file9, lzss\ntrie: 10 (66.7%)", "file9, lzss\nstack: 5 (33.3%)"]
    assert seen["repeatedIds"] == 0


def test_the_page_says_what_a_mark_means(seen):
    assert seen["notes"][0] == "† Measured by another version of lzloom. This marks 1 case."
