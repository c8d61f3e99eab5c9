// Steps through the schedules of a page. The data is made by data/memory.ts. Text from it is only ever set as text.

/** Cells shown of one array, and arrays shown of all: those around the one that was used last. */
const MOST_CELLS = 8;
const MOST_GROUPS = 24;

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

/** The position of the last use of a cell up to a moment, and its value then. */
const lastUse = (cell, at) => cell.uses.findLast(([when]) => when <= at) ?? [-1, cell.initial];

/** Up to `most` items around the one with the latest time, with a mark for those left out. */
function around(items, timeOf, most, draw) {
  const times = items.map(timeOf);
  const centre = times.indexOf(Math.max(...times));
  const from = Math.max(0, Math.min(items.length - most, centre - most / 2));
  const more = (count) => (count > 0 ? [element("span", "more", `${count} more`)] : []);
  return [...more(from), ...items.slice(from, from + most).map(draw), ...more(items.length - from - most)];
}

function drawMemory({ memory, moments }, at) {
  const { part, writes } = moments[at];
  const drawCell = (cell) => {
    const [when, value] = lastUse(cell, at);
    const look = when !== at ? "" : writes ? "changed" : "read";
    const was = look === "changed" ? [element("s", "", lastUse(cell, at - 1)[1]), " → "] : [];
    const box = element(
      "span",
      `cell ${look}`,
      element("code", "", ...was, value),
      element("small", "", cell.index && `[${cell.index}]`),
    );
    box.title = cell.name;
    return box;
  };
  const usedAt = (cell) => lastUse(cell, at)[0];
  const drawGroup = ({ name, cells }) =>
    element(
      "div",
      "group",
      element("code", "", name),
      element("div", "cells", ...around(cells, usedAt, MOST_CELLS, drawCell)),
    );
  const groups = memory.filter((group) => group.part === part);
  if (groups.length === 0) return [element("p", "quiet", "No step here uses a shared object.")];
  return around(groups, ({ cells }) => Math.max(...cells.map(usedAt)), MOST_GROUPS, drawGroup);
}

function drawDetail({ moments }, at, row) {
  const { saw, source, site } = moments[at];
  const copy = (selector) => row.querySelector(selector).cloneNode(true);
  const lines = [element("p", "what", copy(".process"), " ", copy("code"))];
  if (source !== undefined) {
    const link = element("button", "", `step ${saw}`);
    link.dataset.move = "source";
    lines.push(element("p", "saw", `It sees what p${moments[source].process} wrote at `, link, "."));
  } else if (saw !== undefined) {
    lines.push(
      element(
        "p",
        "saw",
        saw === 0 ? "It sees the initial value." : `It sees the write of step ${saw}, which is left out.`,
      ),
    );
  }
  return site ? [...lines, element("p", "site", site)] : lines;
}

/** Scrolls a box, and not the page, until a child is in view. */
function reveal(box, child, margin) {
  const [outer, inner] = [box.getBoundingClientRect(), child.getBoundingClientRect()];
  box.scrollTop += Math.min(inner.top - outer.top - margin, Math.max(0, inner.bottom - outer.bottom + margin));
  box.scrollLeft += Math.min(inner.left - outer.left - margin, Math.max(0, inner.right - outer.right));
}

/** The viewer that the keys go to. */
let active;

function start(exhibit) {
  const find = (selector) => exhibit.querySelector(selector);
  const data = JSON.parse(find(".viewer-data").textContent);
  const rows = [...exhibit.querySelectorAll("tr.moment")];
  const showCode = data.code && startCode(find(".code"), data);
  let current = data.focus;

  function unfold(fold) {
    for (const row of exhibit.querySelectorAll(`[data-fold="${fold}"]`)) row.hidden = false;
    find(`[data-unfold="${fold}"]`).closest("tr").hidden = true;
  }

  function show(wanted) {
    current = Math.max(0, Math.min(rows.length - 1, wanted));
    const row = rows[current];
    const { step, source } = data.moments[current];
    if (row.hidden) unfold(row.dataset.fold);
    for (const lit of exhibit.querySelectorAll("tr.current, tr.seen")) lit.classList.remove("current", "seen");
    row.classList.add("current");
    rows[source]?.classList.add("seen");
    const word = row.querySelector(".crash") ? "After step" : "Step";
    find(".position").textContent = `${word} ${step.toLocaleString("en")} of ${data.steps.toLocaleString("en")}`;
    find(".detail").replaceChildren(...drawDetail(data, current, row));
    find(".memory").replaceChildren(...drawMemory(data, current));
    find(".cursor").style.left = `${(100 * (current + 0.5)) / rows.length}%`;
    reveal(find(".trace"), row.querySelector(".act"), 72);
    showCode?.(current);
    const used = find(".cell.changed, .cell.read");
    if (used) reveal(find(".memory"), used, 24);
  }

  const sameProcess = (moment) => moment.process === data.moments[current].process;
  const moves = {
    first: () => 0,
    back: () => current - 1,
    forward: () => current + 1,
    last: () => rows.length - 1,
    focus: () => data.focus,
    source: () => data.moments[current].source ?? current,
    switch: () =>
      [data.moments.findIndex((moment, at) => at > current && !sameProcess(moment))].find((at) => at >= 0) ?? current,
  };
  const viewer = { exhibit, move: (name) => show(moves[name]()) };

  exhibit.addEventListener("click", ({ target, clientX }) => {
    const { move, unfold: fold, step } = target.closest("button")?.dataset ?? {};
    const tracks = target.closest(".tracks")?.getBoundingClientRect();
    if (move) viewer.move(move);
    else if (fold) show(Number(fold));
    else if (step) show(data.moments.findIndex((moment) => moment.step >= Number(step)));
    else if (tracks) show(Math.floor((rows.length * (clientX - tracks.left)) / tracks.width));
    else if (target.closest("tr.moment")) show(rows.indexOf(target.closest("tr.moment")));
  });
  for (const type of ["click", "focusin"]) {
    exhibit.addEventListener(type, () => {
      active = viewer;
    });
  }
  // Nothing can be scrolled while it is closed.
  const open = () => {
    // From below, so that a cycle comes into view whole, with its heading at the top.
    if (rows[current].classList.contains("in-cycle")) find(".trace").scrollTop = find(".trace").scrollHeight;
    show(current);
    const unplaced = find(".unplaced");
    if (unplaced) reveal(unplaced.closest(".scrolls"), unplaced, 48);
  };
  exhibit.addEventListener("toggle", open);
  find("aside").hidden = false;
  find(".cursor").hidden = false;
  open();
  active ??= viewer;
}

const KEYS = {
  ArrowLeft: "back",
  k: "back",
  ArrowRight: "forward",
  j: "forward",
  v: "focus",
  w: "source",
  n: "switch",
};
/** These scroll the page, unless the focus is in a viewer. */
const INSIDE_KEYS = { ArrowUp: "back", ArrowDown: "forward", Home: "first", End: "last" };

document.addEventListener("keydown", (event) => {
  const move =
    KEYS[event.key] ?? (event.target.closest(".viewer") && !event.target.closest(".code") && INSIDE_KEYS[event.key]);
  if (!move || event.altKey || event.ctrlKey || event.metaKey || !active?.exhibit.open) return;
  event.preventDefault();
  active.move(move);
});

for (const exhibit of document.querySelectorAll(".exhibit")) if (exhibit.querySelector(".viewer")) start(exhibit);
