// The key and the tables below the chart.

const JOBS_PER_PAGE = Math.max(10, Math.min(500, Math.floor(12000 / stages.length)));
const DATES = ["release_date", "deadline", "due_date"];

const hasFact = (key, job) => (facts[key]?.values[job] ?? null) !== null;
const factOf = (key, job) => (hasFact(key, job) ? (key === "weight" ? number : DATES.includes(key) ? when : durationOf)(facts[key].values[job]) : "");
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const partsOf = (id) => ["thead", "tbody"].map((tag) => byId(id).querySelector(tag));

function addRow(section, tag, texts) {
  const row = section.insertRow();
  for (const text of texts) row.appendChild(document.createElement(tag)).textContent = text;
  return row;
}

function addPatch(parent, { sign = "", ...style }) {
  const patch = parent.appendChild(document.createElement("i"));
  Object.assign(patch.style, style);
  patch.textContent = sign;
}

function fillKey() {
  const anyLane = (test) => panels.some(({ lanes }) => lanes.some(test));
  const has = (kind) => anyLane((lane) => lane[kind]?.length);
  const isClosed = (lane) => lane.closed.length > lane.pause.length;
  const entries = [
    ...plan.families.map((name, index) => [name, { background: plan.colours[index] }, true]),
    ["Changeover", { background: CHANGEOVER }, has("setup_start")],
    ["Blocked", { background: BLOCKED }, has("leave")],
    [folds.length ? "Closed (drawn narrow when all machines are)" : "Closed", { background: CLOSED }, anyLane(isClosed)],
    ["Short break", { background: PAUSE }, has("pause")],
    ["Downtime", { background: `repeating-linear-gradient(135deg, ${DOWN} 0 4px, ${DOWN_LINES} 0 5px)` }, has("down")],
    ["Operation split by a stop", { background: INK, height: "2px", verticalAlign: "middle" }, has("split")],
    ["Batch", { background: `repeating-linear-gradient(${plan.colours[0]} 0 4px, #fff 0 6px)` }, has("slots")],
    ["Late job", { background: LATE }, panels.some((each) => each.tardiness)],
    ["Pinned", { sign: "◆" }, plan.marks.pinned.length],
    ["Deadline", { sign: "▼", color: BROKEN }, plan.marks.deadline.length],
    ["Breaks a rule", { border: `2px solid ${BROKEN}` }, plan.marks.broken.length],
  ];
  for (const [name, look] of entries.filter((entry) => entry[2])) {
    const entry = byId("key").appendChild(document.createElement("span"));
    addPatch(entry, look);
    entry.append(name);
  }
}

function fillMachines() {
  const [head, body] = partsOf("machines");
  const { uses, bottleneck } = panels[0];
  addRow(head, "th", ["Machine", "", ...Object.keys(uses[0]).map(capitalised)]);
  uses.forEach((times, number) => {
    const open = Object.values(times).reduce((sum, time) => sum + time) || 1;
    const shares = Object.values(times).map((time) => `${Math.round((100 * time) / open)}%`);
    const isBottleneck = LANES[number].stage === bottleneck;
    const row = addRow(body, "td", [LANES[number].name + (isBottleneck ? " (bottleneck)" : ""), "", ...shares]);
    const bar = row.cells[1].appendChild(document.createElement("div"));
    bar.className = "shares";
    row.classList.toggle("bottleneck", isBottleneck);
    Object.entries(times).forEach(([use, time], column) => {
      addPatch(bar, { background: `var(--${use})`, flexGrow: time / open });
      row.cells[2 + column].title = durationOf(time);
    });
  });
}

function fillLateJobs() {
  const [head, body] = partsOf("late");
  byId("late").hidden = !plan.nLate;
  byId("late").querySelector("h2").append(`${facts.deadline ? " and missed deadlines" : ""} (${number(plan.nLate)})`);
  addRow(head, "th", ["Job", "Late by", "Due", "Finished", "Why"]);
  for (const [job, reason] of plan.reasons) {
    const due = Math.min(...["due_date", "deadline"].map((key) => facts[key]?.values[job] ?? Infinity));
    const finish = panels[0].finish[job];
    addRow(body, "td", [jobs[job], durationOf(finish - due), when(due), when(finish), reason]).onclick = () => follow(job);
  }
  if (plan.nLate > plan.reasons.length) addRow(body, "td", [`${number(plan.nLate - plan.reasons.length)} more`]);
}

function startTable() {
  const titles = Object.values(facts).map(({ title }) => title);
  const header = ["#", "Job", ...notes.map(({ title }) => title), ...stages, ...titles];
  addRow(partsOf("timetable")[0], "th", header);
  for (let first = 0; first < jobs.length; first += JOBS_PER_PAGE) {
    const last = Math.min(first + JOBS_PER_PAGE, jobs.length);
    byId("pages").add(new Option(`Jobs ${number(first + 1)} to ${number(last)}`, first / JOBS_PER_PAGE));
  }
  byId("pages").hidden = jobs.length <= JOBS_PER_PAGE;
  fillTable();
}

function fillTable() {
  const body = byId("timetable").querySelector("tbody");
  const first = byId("pages").value * JOBS_PER_PAGE;
  if (body.dataset.first !== String(first)) {
    body.dataset.first = first;
    body.replaceChildren();
    jobs.slice(first, first + JOBS_PER_PAGE).forEach((_, row) => addJob(body, first + row));
  }
  body.querySelector(".chosen")?.classList.remove("chosen");
  const row = chosen === null ? undefined : body.rows[chosen - first];
  row?.classList.add("chosen");
  if (row && !row.matches(":hover")) byId("scroller").scrollTop = row.offsetTop - 90;
}

function addJob(body, job) {
  const periods = route(job).map((visit) => {
    if (!visit) return "";
    const [{ name, stage, start, end }, turn] = visit;
    return (name === stages[stage] ? "" : `${name}: `) + period(start[turn], end[turn]);
  });
  const values = Object.keys(facts).map((key) => factOf(key, job));
  if (tardiness(job) > 0) values.push(`${values.pop()} late`);
  const own = notes.map(({ values }) => values[job]);
  const row = addRow(body, "td", [number(job + 1), jobs[job], ...own, ...periods, ...values]);
  row.classList.toggle("late", tardiness(job) > 0);
  row.cells[1].title = jobs[job];
  row.onclick = () => follow(job);
}
