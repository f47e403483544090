// Zooming, choosing, and the events that ask for them.

let drag = null;

function show(from, span) {
  view.span = Math.min(span, WHOLE);
  view.from = clamp(from, ORIGIN, ORIGIN + WHOLE - view.span);
  draw();
}

function zoom(factor, around = view.from + view.span / 2) {
  const span = clamp(view.span / factor, WHOLE / (50 * jobs.length), WHOLE);
  show(around - ((around - view.from) * span) / view.span, span);
}

function bringIntoView(job) {
  const finish = panels[0].finish[job];
  const [lane, turn] = route(job).find(Boolean) ?? [];
  const [first, last] = [lane?.start[turn] ?? finish, finish].map(placeOf);
  const span = Math.max((last - first) * 1.3, Math.min(view.span, (WHOLE * 40) / jobs.length));
  if (first < view.from || last > view.from + view.span || span < view.span / 2) {
    show((first + last - span) / 2, span);
  }
}

function choose(job) {
  chosen = job;
  byId("status").textContent = job === null ? "" : describe(job).join(" · ");
  if (job !== null) byId("pages").value = Math.floor(job / JOBS_PER_PAGE);
  fillTable();
  draw();
}

function follow(job) {
  choose(job === chosen ? null : job);
  bringIntoView(job);
}

function describe(job, of = panels[0]) {
  const lines = [jobs[job], `Job ${number(job + 1)} of ${number(jobs.length)}`];
  for (const { title, values } of notes) if (values[job]) lines.push(`${title}: ${values[job]}`);
  lines.push(`Finished at ${when(of.finish[job])}`);
  for (const key of [...DATES, "weight"]) {
    if (hasFact(key, job)) lines.push(`${facts[key].title} ${factOf(key, job)}`);
  }
  const late = tardiness(job, of);
  if (hasFact("due_date", job)) lines.push(late ? `Late by ${durationOf(late)}` : `On time, with ${durationOf(Math.max(facts.due_date.values[job] - of.finish[job], 0))} to spare`);
  return lines;
}

function describeOperation(lane, turn) {
  const [first, start, end, last] = [lane.first, lane.start, lane.end, lane.last].map((times) => times[turn]);
  const stops = between(lane.closed, start, end).map(([from, to]) => Math.min(to, end) - Math.max(from, start));
  const work = stops.reduce((left, stop) => left - stop, end - start);
  const lines = [`${lane.name}: ${period(start, end)} (takes ${durationOf(work)})`];
  if (first < start) lines.push(`Changeover ${period(first, lane.setup_end[turn])}`);
  if (stops.length) lines.push(`Split by ${stops.length === 1 ? "a stop" : `${stops.length} stops`}`);
  if (lane.slots?.[turn] > 1) lines.push(`In a batch of ${lane.slots[turn]} jobs`);
  if (markOf("pinned", lane, turn)) lines.push(`Fixed ${markOf("pinned", lane, turn)}`);
  if (markOf("broken", lane, turn)) lines.push(`Breaks a rule: ${markOf("broken", lane, turn)}`);
  if (last > end) lines.push(`Blocked until ${when(last)}`);
  return lines;
}

function operationAt({ target, offsetX, offsetY }) {
  const of = panels.find(({ canvas }) => canvas === target);
  const lane = of.lanes[Math.floor((offsetY - AXIS) / of.row)];
  if (offsetX < view.left || !lane) return null;
  let turn = firstLeavingAfter(lane, timeOf(placeAt(offsetX)));
  if (lane.slots?.[turn] > 1) {
    const share = clamp((((offsetY - AXIS) / of.row) % 1 - 0.1) / 0.8, 0, 0.999);
    turn += Math.floor(share * lane.slots[turn]) - lane.slot[turn];
  }
  const isHit = lane.first[turn] <= timeOf(placeAt(offsetX + 1));
  return isHit ? { job: lane.job[turn], lane, turn, of } : null;
}

function hover(event) {
  const [found, tip] = [event && operationAt(event), byId("tip")];
  tip.hidden = !found;
  if (found) {
    const [name, ...rest] = describe(found.job, found.of);
    tip.textContent = [name, ...describeOperation(found.lane, found.turn), ...rest].join("\n");
    const beside = (at, size, room) => (at + size + 30 < room ? at + 14 : at - size - 14);
    tip.style.left = `${Math.max(0, beside(event.clientX, tip.offsetWidth, innerWidth))}px`;
    tip.style.top = `${Math.max(0, beside(event.clientY, tip.offsetHeight, innerHeight))}px`;
  }
  if (hovered === (found?.job ?? null)) return;
  hovered = found?.job ?? null;
  draw();
}

function find(text) {
  const names = jobs.map((name) => name.toLowerCase());
  const exact = names.indexOf(text);
  const job = exact >= 0 ? exact : names.findIndex((name) => name.includes(text));
  choose(text && job >= 0 ? job : null);
  if (chosen !== null) bringIntoView(chosen);
  else if (text) byId("status").textContent = "No job has that name.";
}

const KEYS = {
  "+": () => zoom(2),
  "-": () => zoom(0.5),
  0: () => show(ORIGIN, WHOLE),
  ArrowLeft: () => show(view.from - view.span / 8, view.span),
  ArrowRight: () => show(view.from + view.span / 8, view.span),
  Escape: () => choose(null),
};

function listenTo(canvas) {
  canvas.onkeydown = (event) => {
    if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key]();
  };
  canvas.onwheel = (event) => {
    // With nothing left to zoom out of, the wheel scrolls the page as usual.
    if (event.deltaY > 0 && view.span === WHOLE) return;
    event.preventDefault();
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      show(view.from + (event.deltaX / view.width) * view.span, view.span);
    } else zoom(2 ** clamp(-event.deltaY / 250, -1, 1), placeAt(event.offsetX));
    hover(event);
  };
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, from: view.from, moved: false };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (drag) drag.moved ||= Math.abs(event.clientX - drag.x) > 4;
    hover(drag?.moved ? null : event);
    if (drag?.moved) show(drag.from - ((event.clientX - drag.x) / view.width) * view.span, view.span);
  };
  canvas.onpointerup = (event) => {
    const job = operationAt(event)?.job ?? null;
    if (drag && !drag.moved) choose(job === chosen ? null : job);
    drag = null;
  };
  canvas.onpointercancel = () => (drag = null);
  canvas.onpointerleave = () => hover(null);
}

function compare() {
  byId("given").hidden = panels.length < 2 || !byId("compare").control.checked;
  resize();
}

for (const { canvas } of panels) listenTo(canvas);
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("zoom-all").onclick = KEYS[0];
byId("find").oninput = (event) => find(event.target.value.trim().toLowerCase());
byId("pages").onchange = fillTable;
byId("compare").hidden = panels.length < 2;
byId("compare").onchange = compare;
byId("compare").querySelector("span").textContent = panels[1]?.title.toLowerCase() ?? "";
byId("given").querySelector("strong").textContent = panels[1]?.title ?? "";
byId("given").querySelector("span").textContent = panels[1]?.headline ?? "";
addEventListener("resize", resize);

fillKey();
fillMachines();
fillLateJobs();
startTable();
compare();
