// The grid: one tab stop, arrow keys, and the panel of the cell that is chosen.

import { load } from "./workbench.js";

const PAGE_ROWS = 10;
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE_ROWS, 0],
  PageDown: [PAGE_ROWS, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

const grid = () => document.getElementById("grid");
const within = (value, least, most) => Math.min(Math.max(value, least), most);

function moveTo(cell) {
  grid().querySelector("[tabindex]")?.removeAttribute("tabindex");
  cell.tabIndex = 0;
  cell.focus({ preventScroll: true });
  cell.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function withCell(address, cell) {
  const url = new URL(address, location);
  url.searchParams.set("cell", cell.dataset.cell);
  return url;
}

async function choose(cell) {
  moveTo(cell);
  grid().querySelector("[aria-selected]")?.removeAttribute("aria-selected");
  cell.setAttribute("aria-selected", "true");
  history.replaceState(null, "", withCell(grid().dataset.page, cell));
  await load(withCell(grid().dataset.panel, cell), "Looking at the cell");
  cell.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function backToSheet() {
  document.getElementById("panel").classList.remove("is-open");
  grid()?.querySelector("[tabindex]")?.focus();
}

document.addEventListener("click", (event) => {
  const cell = event.target.closest("#grid [data-cell]");
  if (cell) choose(cell);
  if (event.target.closest("[data-close-panel]")) backToSheet();
});

document.addEventListener("keydown", async (event) => {
  if (event.key === "Escape" && event.target.closest("#panel")) return backToSheet();
  const cell = event.target.closest("#grid [data-cell]");
  if (!cell || event.altKey || event.metaKey) return;
  if (event.key === "Enter" || event.key === " ") {
    event.preventDefault();
    await choose(cell);
    document.getElementById("panel-heading").focus();
  } else if (event.key in MOVES) {
    event.preventDefault();
    const [down, right] = MOVES[event.key];
    const rows = grid().rows;
    const row = rows[within(cell.parentElement.rowIndex + down, 0, rows.length - 1)];
    const first = row.rowIndex === 0 ? 1 : 0; // the corner is no cell
    moveTo(row.cells[within(cell.cellIndex + right, first, row.cells.length - 1)]);
  }
});

// Ask for a unit or a readout only where the meaning has one.
function showFieldsOfMeaning() {
  const choice = document.querySelector("#panel select[name=meaning]");
  if (!choice) return;
  const { unit, measured } = choice.selectedOptions[0].dataset;
  for (const part of choice.form.querySelectorAll("[data-for]")) {
    part.hidden = part.dataset.for === "unit" ? !unit : measured === undefined;
  }
  choice.form.querySelector("[data-for=unit] .help").textContent = `such as ${unit}`;
}

document.addEventListener("change", showFieldsOfMeaning);
document.addEventListener("regions-replaced", showFieldsOfMeaning);
showFieldsOfMeaning();
