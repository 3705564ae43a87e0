"use strict";

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of table.querySelectorAll("th")) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const compare = heading.classList.contains("right")
    ? (a, b) => parseFloat(a) - parseFloat(b)
    : new Intl.Collator(undefined, { numeric: true }).compare;
  const body = table.tBodies[0];
  const rows = [...body.rows].map((row) => [row.cells[heading.cellIndex].textContent, row]);
  // Empty cells go last in both directions.
  rows.sort(([a], [b]) => (a === "-") - (b === "-") || sign * compare(a, b));
  for (const [, row] of rows) body.append(row);
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
