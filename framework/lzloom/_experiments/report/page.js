"use strict";

const collator = new Intl.Collator("en", { numeric: true });

// Cells without a number stay below those with one, in both directions.
function sortBy(heading) {
  const table = heading.closest("table");
  const body = table.tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of table.querySelectorAll("[aria-sort]")) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const entries = Array.from(body.rows, (row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, text: cell.textContent, value: Number(cell.dataset.value) };
  });
  entries.sort(
    (a, b) =>
      isNaN(a.value) - isNaN(b.value) ||
      sign * (isNaN(a.value) ? collator.compare(a.text, b.text) : a.value - b.value),
  );
  body.replaceChildren();
  for (const { row } of entries) body.append(row);
}

// What belongs to series 3 has an id such as "p1-series-3-17".
function highlight(plot, series) {
  for (const item of plot.querySelectorAll("[id*='-series-']")) {
    item.classList.toggle("dim", series !== undefined && item.id.split("-")[2] !== series);
  }
}

for (const heading of document.querySelectorAll("th[scope=col]")) {
  heading.addEventListener("click", () => sortBy(heading));
}
for (const plot of document.querySelectorAll("svg")) {
  plot.addEventListener("pointerover", (event) => highlight(plot, event.target.dataset.series));
  plot.addEventListener("pointerleave", () => highlight(plot));
}
