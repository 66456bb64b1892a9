// The reader's controls, whose state is in the address. The page reads without them.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const controls = document.getElementById("controls");
const boxes = all("input[type=checkbox]", controls), scales = all("select", controls);
const inSight = new Set();

function filterTables() {
  const hidden = (node) => node.dataset.of.split(" ").some((index) => !boxes[index].checked);
  for (const row of all("tr[data-of]")) row.classList.toggle("off", hidden(row));
  for (const head of all("th[data-of]")) {
    const hide = hidden(head);
    if (head.classList.contains("off") === hide) continue;
    for (const row of head.closest("table").rows) row.cells[head.cellIndex].classList.toggle("off", hide);
  }
}

// Replaces a figure's picture by plots that can be zoomed, unless they are up to date.
async function makeZoomable(figure) {
  const hidden = boxes.filter((box) => !box.checked).map((box) => box.dataset.name);
  const choices = Object.fromEntries(scales.map((scale) => [scale.name, scale.value]));
  await plotly();
  const state = JSON.stringify([hidden, choices, figure.clientWidth]);
  if (figure.drawnFor === state || !figure.clientWidth) return;
  figure.drawnFor = state;
  figure.classList.add("live");
  const nodes = all(".plots > div", figure), plots = JSON.parse(figure.dataset.plots);
  await Promise.all(plots.map((plot, i) => draw(nodes[i], plot, figure.dataset.title, new Set(hidden), choices)));
}

function update() {
  const count = boxes.filter((box) => !box.checked).length;
  document.getElementById("hidden-count").textContent = count ? ` (${count} hidden)` : "";
  filterTables();
  inSight.forEach(makeZoomable);
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  for (const box of boxes) box.checked = !query.getAll("hide").includes(box.value);
  for (const scale of scales) scale.value = ["log", "linear"].find((v) => v === query.get(scale.name)) ?? "";
  update();
}

function writeAddress() {
  update();
  const address = new URL(location), query = address.searchParams;
  for (const name of ["hide", ...scales.map((scale) => scale.name)]) query.delete(name);
  for (const box of boxes) if (!box.checked) query.append("hide", box.value);
  for (const scale of scales) if (scale.value) query.set(scale.name, scale.value);
  history.replaceState(null, "", address);
}

// Opens what the address points at. A problem with no panel has a row in the results.
function reveal() {
  const problem = all("#jump a").find((link) => link.hash === location.hash)?.dataset.problem;
  const row = () => all("tbody th").find((cell) => cell.textContent === problem);
  const target = document.getElementById(location.hash.slice(1)) ?? row();
  for (let fold = target; (fold = fold?.closest("details")); fold = fold.parentElement) fold.open = true;
  target?.scrollIntoView();
}

// Prints a table that is wider than the paper in pieces, each with the columns that name a row.
function splitForPrint(table) {
  const pieces = JSON.parse(table.dataset.pieces).map((columns) => {
    const piece = table.cloneNode(true);
    piece.removeAttribute("data-pieces");
    piece.classList.add("piece");
    for (const row of piece.rows) [...row.cells].forEach((cell, i) => columns.includes(i) || cell.remove());
    return piece;
  });
  table.after(...pieces);
}

controls.hidden = false;
controls.addEventListener("change", writeAddress);
for (const button of all("button", controls)) {
  button.addEventListener("click", () => {
    for (const box of boxes) box.checked = button.value === "show";
    writeAddress();
  });
}
document.addEventListener("click", ({ target }) => {
  for (const menu of all("details", controls)) menu.open &&= menu.contains(target) && !target.closest("a");
  if (target.closest("#jump a")?.hash === location.hash) reveal();
});
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") for (const menu of all("details", controls)) menu.open = false;
});

const figures = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) inSight[isIntersecting ? "add" : "delete"](target);
  inSight.forEach(makeZoomable);
}, { rootMargin: "200px" });
for (const figure of all("figure[data-plots]")) figures.observe(figure);

const widths = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const frame = target.closest(".scroll");
    frame.parentElement.classList.toggle("more", frame.scrollWidth > frame.clientWidth + 2);
  }
});
for (const node of all(".scroll, .scroll > *")) widths.observe(node);

let closed = [];
addEventListener("beforeprint", () => {
  closed = all("main details:not([open])");
  for (const fold of closed) fold.open = true;
  for (const image of all("img[loading]")) image.loading = "eager";
  if (!document.querySelector(".piece")) all("table[data-pieces]").forEach(splitForPrint);
});
addEventListener("afterprint", () => {
  for (const fold of closed) fold.open = false;
  for (const piece of all(".piece")) piece.remove();
});
addEventListener("resize", () => inSight.forEach(makeZoomable));
addEventListener("hashchange", reveal);
addEventListener("popstate", readAddress);
addEventListener("pageshow", readAddress);
reveal();
