// The source, with each process's line and variables. The data is made by data/code.ts and data/sources.ts. It is
// joined to viewer.js, whose helpers it uses. Text from the data is only ever set as text.

/** With more processes, those that stepped last are shown. */
const MOST_PROCESSES = 24;
const STATES = { crashed: "crashed here", ended: "has ended", threw: "has thrown" };

let sourcesOfPage;

function processName(process) {
  return element("span", `process hue${process % 6}`, `p${process}`);
}

/** Each process after a moment. One that is gone keeps the frames that it had before its last step. */
function standingAt({ processes, frames }, at) {
  const all = processes.flatMap(({ process, pauses }) => {
    const now = pauses.findLastIndex(([from]) => from <= at);
    if (now < 0) return [];
    const [from, state, ids] = pauses[now];
    const framesOf = (list = []) => list.map((id) => frames[id]);
    const before = Number.isInteger(from) ? framesOf(pauses[now - 1]?.[2]) : [];
    const isGone = state === "ended" || state === "threw";
    const took = from === at && state !== "crashed" ? before.at(-1) : undefined;
    return [{ process, from, state, isGone, took, frames: isGone ? before : framesOf(ids) }];
  });
  const latest = new Set(all.toSorted((a, b) => b.from - a.from).slice(0, MOST_PROCESSES));
  return all.filter((one) => latest.has(one));
}

function drawFrame(frame, isInnermost, { locals }, earlier) {
  const { within, source, line, more } = frame;
  const place = `${sourcesOfPage[source].label.split(/[/\\]/).at(-1)}:${line}`;
  const link = element("button", "place", element("b", "", within), " ", place);
  Object.assign(link.dataset, { source, line });
  const variables = (frame.locals ?? []).map((id) => {
    const [name, text] = locals[id];
    const isNew = earlier !== undefined && !earlier.has(id);
    return element("code", isNew ? "local changed" : "local", element("var", "", name), ` = ${text}`);
  });
  const remarks = [
    more && `${more} left out`,
    frame.locals === undefined && isInnermost && "no variables captured",
  ].flatMap((text) => (text ? element("small", "", text) : []));
  return element("div", "frame", link, element("div", "locals", ...variables, ...remarks));
}

function drawProcess(one, code, at) {
  const { process, from, state, isGone, frames } = one;
  const earlier = one.took && !isGone ? standingAt(code, at - 0.25).find((was) => was.process === process) : undefined;
  const known = earlier && new Set(earlier.frames.flatMap((frame) => frame.locals ?? []));
  const words = isGone && frames.length > 0 ? `${STATES[state]}; before its last step:` : STATES[state];
  const box = element(
    "div",
    `standing hue${process % 6}${from === at ? " stepped" : ""}`,
    element("p", "", processName(process), " ", element("small", "", words ?? "")),
    ...frames.map((frame, i) => drawFrame(frame, i === frames.length - 1, code, known)),
  );
  box.dataset.process = process;
  return box;
}

function drawListing({ lines, note }) {
  const rows = lines.flatMap(([line, text], i) => {
    const isComment = /^\s*(\/\/|\/\*|\* |\*\/|\*$)/.test(text);
    const row = element(
      "div",
      "line",
      element("span", "marks"),
      element("span", "line-number", `${line}`),
      element("code", isComment ? "comment" : "", text),
    );
    row.dataset.line = line;
    return line > (lines[i - 1]?.[0] ?? 0) + 1 ? [element("div", "skipped", "⋯"), row] : [row];
  });
  return note ? [element("p", "note", note), ...rows] : rows;
}

/** Gives the function that shows a moment. */
// biome-ignore lint/correctness/noUnusedVariables: viewer.js calls it
function startCode(panel, { code, moments }) {
  sourcesOfPage ??= JSON.parse(document.querySelector(".source-data").textContent);
  const [tabs, listing, list] = [".files", ".listing", ".processes"].map((selector) => panel.querySelector(selector));
  const used = [...new Set(code.frames.map(({ source }) => source))];
  let standing = [];
  let opened;

  const marksOn = (source) =>
    standing.flatMap(({ process, state, isGone, frames }) =>
      (isGone ? [] : frames).flatMap((frame, i) =>
        frame.source === source ? { process, state, line: frame.line, isCall: i < frames.length - 1 } : [],
      ),
    );
  const rowAt = (line) => listing.querySelector(`[data-line="${line}"]`);

  function drawTab(source) {
    const here = new Set(marksOn(source).flatMap(({ process, isCall }) => (isCall ? [] : process)));
    const tab = element("button", "", sourcesOfPage[source].label, ...[...here].map(processName));
    tab.dataset.source = source;
    tab.setAttribute("aria-pressed", source === opened);
    return tab;
  }

  function openFile(source, ...lines) {
    if (source !== opened) listing.replaceChildren(...drawListing(sourcesOfPage[source]));
    opened = source;
    tabs.replaceChildren(...used.map(drawTab));
    for (const row of listing.querySelectorAll(".taken, .marked")) {
      row.className = "line";
      row.firstChild.replaceChildren();
    }
    for (const { process, state, line, isCall } of marksOn(source)) {
      const mark = processName(process);
      mark.classList.add(isCall ? "call" : "next", state);
      mark.title = isCall
        ? `p${process} is inside this call`
        : `p${process} ${STATES[state] ?? "takes this step next"}`;
      rowAt(line)?.firstChild.append(mark);
      rowAt(line)?.classList.add("marked");
    }
    const { process, took } = standing.find((one) => one.took) ?? {};
    if (took?.source === source) rowAt(took.line)?.classList.add("taken", `hue${process % 6}`);
    for (const row of lines.map(rowAt)) if (row) reveal(listing, row.firstChild, 60);
  }

  panel.addEventListener("click", ({ target }) => {
    const { source, line } = target.closest("button")?.dataset ?? {};
    if (source !== undefined) openFile(Number(source), line ?? marksOn(Number(source)).at(-1)?.line);
  });
  panel.hidden = false;

  return (at) => {
    const isKnown = moments[at].part !== undefined;
    standing = isKnown ? standingAt(code, at) : [];
    list.replaceChildren(...standing.map((one) => drawProcess(one, code, at)));
    if (!isKnown) list.append(element("p", "quiet", "This is among the steps that are left out."));
    const own = standing.find(({ process }) => process === moments[at].process);
    const next = own?.frames.at(-1);
    const { source = opened ?? used[0], line } = own?.took ?? next ?? {};
    openFile(source, next?.source === source ? next.line : undefined, line);
    const stepped = list.querySelector(".stepped");
    if (stepped) reveal(list, stepped, 8);
  };
}
