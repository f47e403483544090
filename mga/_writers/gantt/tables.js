// The key and the tables below the chart.

const JOBS_PER_PAGE = Math.max(10, Math.min(500, Math.floor(12000 / stages.length)));
const MOST_LATE_JOBS = 500;
const DATES = ["release_date", "due_date"];

const hasFact = (key, job) => (facts[key]?.values[job] ?? null) !== null;
const factOf = (key, job) => (hasFact(key, job) ? (clock && DATES.includes(key) ? when : number)(facts[key].values[job]) : "");
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const partsOf = (id) => ["thead", "tbody"].map((tag) => byId(id).querySelector(tag));

function addRow(section, tag, texts) {
  const row = section.insertRow();
  for (const text of texts) row.appendChild(document.createElement(tag)).textContent = text;
  return row;
}

function addPatch(parent, style) {
  Object.assign(parent.appendChild(document.createElement("i")).style, style);
}

function fillKey() {
  const anyLane = (test) => panels.some(({ lanes }) => lanes.some(test));
  const entries = [
    ...plan.families.map((name, index) => [name, plan.colours[index], true]),
    ["Changeover", CHANGEOVER, anyLane((lane) => lane.setup_start)],
    ["Blocked", BLOCKED, anyLane((lane) => lane.leave)],
    [folds.length ? "Closed (drawn narrow when all machines are)" : "Closed", CLOSED, anyLane((lane) => lane.closed.length)],
    ["Late job", LATE, panels.some((each) => each.tardiness?.some(Boolean))],
  ];
  for (const [name, background] of entries.filter((entry) => entry[2])) {
    const entry = byId("key").appendChild(document.createElement("span"));
    addPatch(entry, { background });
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
      row.cells[2 + column].title = lengthOf(time);
    });
  });
}

function fillLateJobs() {
  const [head, body] = partsOf("late");
  const late = [...jobs.keys()].filter((job) => tardiness(job) > 0);
  late.sort((one, other) => tardiness(other) - tardiness(one));
  byId("late").hidden = !late.length;
  byId("late").querySelector("h2").append(` (${number(late.length)})`);
  addRow(head, "th", ["Job", "Late by", "Due", "Finished"]);
  for (const job of late.slice(0, MOST_LATE_JOBS)) {
    const times = [facts.due_date.values[job], panels[0].finish[job]].map(when);
    addRow(body, "td", [jobs[job], delayOf(tardiness(job)), ...times]).onclick = () => follow(job);
  }
  if (late.length > MOST_LATE_JOBS) addRow(body, "td", [`${number(late.length - MOST_LATE_JOBS)} more`]);
}

function startTable() {
  const titles = Object.entries(facts).map(([key, { title }]) => {
    const hasUnit = plan.unit && key !== "weight" && !(clock && DATES.includes(key));
    return hasUnit ? `${title} (${plan.unit})` : title;
  });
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
