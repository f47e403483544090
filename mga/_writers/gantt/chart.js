// A chart is a canvas that draws just what is in view, so that a million operations still move.

const theme = getComputedStyle(document.documentElement);
const [INK, LATE, CLOSED, NOW, CHANGEOVER, BLOCKED] = ["ink", "late", "closed", "now", "changeover", "blocked"]
  .map((name) => theme.getPropertyValue(`--${name}`));

const FONT = "12px system-ui, sans-serif";
const SQUEEZE = 0.75; // How far text may be narrowed to fit.
const AXIS = clock ? 38 : 24;
const RIGHT = 12;
const { lanes: LANES } = panels[0];
// Rows shrink to fit a screen, then to stay legible, and last to stay within a canvas's limits.
const ROW = Math.max(Math.min(56, 480 / LANES.length), Math.min(16, 7000 / LANES.length));
const GIVEN_ROW = Math.max(ROW / 2, Math.min(ROW, 14));
const HAS_GROUPS = LANES.some(({ name, stage }) => !name.includes(stages[stage]));

let chosen = null;
let hovered = null;
// The panel that is being drawn, and its canvas's context.
let panel, pen;

panels.forEach((each, index) => {
  each.canvas = byId(index ? "given-chart" : "chart");
  each.row = index ? GIVEN_ROW : ROW;
  // By stage and job: the operation's lane, or -1, and its turn there.
  each.laneOf = stages.map(() => new Int32Array(jobs.length).fill(-1));
  each.turnOf = stages.map(() => new Int32Array(jobs.length));
  each.lanes.forEach((lane, number) => {
    lane.number = number;
    lane.first = lane.setup_start ?? lane.start;
    lane.last = lane.leave ?? lane.end;
    lane.job.forEach((job, turn) => {
      each.laneOf[lane.stage][job] = number;
      each.turnOf[lane.stage][job] = turn;
    });
  });
});

const tardiness = (job, of = panels[0]) => of.tardiness?.[job] ?? 0;
const firstLeavingAfter = (lane, time) => firstWhere(lane.job.length, (turn) => lane.last[turn] > time);
const shownPanels = () => panels.filter(({ canvas }) => canvas.clientWidth > 0);

// By stage: the job's lane and its turn there, or null where it passes by.
function route(job, of = panels[0]) {
  return stages.map((_, stage) => {
    const lane = of.lanes[of.laneOf[stage][job]];
    return lane ? [lane, of.turnOf[stage][job]] : null;
  });
}

function resize() {
  const [width, ratio] = [panels[0].canvas.clientWidth, Math.min(devicePixelRatio, 2)];
  for (const { canvas, row } of panels) {
    const height = AXIS + row * LANES.length + 2;
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    pen.font = FONT;
    pen.textBaseline = "middle";
  }
  const room = (names) => Math.min(Math.max(...names.map(widthOf)) + 14, width / 5);
  view.group = HAS_GROUPS ? room(stages) + 8 : 0;
  view.left = view.group + room(LANES.map(({ name }) => name));
  view.width = width - view.left - RIGHT;
  draw();
}

const widthOf = (text) => pen.measureText(text).width;

function draw() {
  const focus = chosen ?? hovered;
  const run = view.width / ((jobs.length * view.span) / WHOLE) < 8 ? plan.jobsPerColour : 1;
  for (panel of shownPanels()) {
    pen = panel.canvas.getContext("2d");
    pen.clearRect(0, 0, panel.canvas.clientWidth, panel.canvas.clientHeight);
    drawTicks();
    drawLaneNames();
    pen.save();
    pen.beginPath();
    pen.rect(view.left - 1, AXIS, view.width + RIGHT, panel.canvas.clientHeight);
    pen.clip();
    pen.globalAlpha = focus === null ? 1 : chosen === null ? 0.6 : 0.35;
    for (const lane of panel.lanes) drawLane(lane, run);
    pen.globalAlpha = 1;
    if (panel === panels[0]) drawMarks();
    if (plan.now !== null) drawFlag(plan.now, "Now", NOW);
    if (focus !== null) drawFocus(focus, run);
    pen.restore();
  }
  const grain = 10 ** (Math.floor(Math.log10(view.span)) - 3);
  const times = timesInView().map((time) => when(clock ? time : Math.round(time / grain) * grain));
  const shown = view.span < WHOLE ? `Showing ${times.join(" to ")}.` : "";
  byId("view").textContent = shown + (run > 1 ? ` Each colour is a run of ${run} jobs.` : "");
}

function drawTicks() {
  const { clientWidth, clientHeight } = panel.canvas;
  const ticks = clock ? dateTicks(62) : numberTicks(Math.max(90, widthOf(lengthOf(ORIGIN + WHOLE)) * 1.6));
  pen.textAlign = "center";
  for (const [time, lines] of ticks) {
    const x = Math.round(xOf(time));
    pen.fillStyle = "#e3e7ec";
    pen.fillRect(x, AXIS - 4, 1, clientHeight);
    pen.fillStyle = INK;
    lines.forEach((text, line) => {
      pen.fillText(text, Math.min(x, clientWidth - widthOf(text) / 2), 10 + 14 * line);
    });
  }
}

function drawLaneNames() {
  for (const { name, stage, number } of panel.lanes) {
    const [top, middle] = [0, 0.5].map((part) => AXIS + panel.row * (number + part));
    const startsStage = LANES[number - 1]?.stage !== stage;
    pen.fillStyle = "#aab3be";
    if (startsStage && LANES.length > stages.length) pen.fillRect(0, Math.round(top), view.left + view.width, 1);
    if (number % Math.ceil(14 / panel.row)) continue;
    pen.fillStyle = INK;
    pen.textAlign = "right";
    if (!HAS_GROUPS || name !== stages[stage]) pen.fillText(shortened(name, view.left - view.group - 10), view.left - 8, middle);
    if (!HAS_GROUPS || !startsStage) continue;
    pen.textAlign = "left";
    pen.font = `bold ${FONT}`;
    pen.fillText(shortened(stages[stage], view.group - 4), 0, middle);
    pen.font = FONT;
  }
  pen.textAlign = "center";
}

function shortened(text, room) {
  if (widthOf(text) <= room) return text;
  const letters = [...text].slice(0, 80);
  while (letters.length && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return `${letters.join("")}…`;
}

function drawLane(lane, run) {
  const [first, last] = timesInView();
  const named = [];
  let reached = -1;
  for (let turn = firstLeavingAfter(lane, first); lane.first[turn] <= last; turn++) {
    // Of the operations that share a pixel, one is enough.
    const right = Math.round(xOf(lane.last[turn]));
    if (right <= reached && !(lane.slot?.[turn] && named.at(-1) === turn - 1)) continue;
    reached = right;
    drawOperation(lane, turn, run);
    named.push(turn);
  }
  drawStops(lane, first, last);
  for (const turn of named) nameOperation(lane, turn);
}

function between(periods, from, to) {
  const first = firstWhere(periods.length, (index) => periods[index][1] > from);
  return periods.slice(first, firstWhere(periods.length, (index) => periods[index][0] >= to));
}

// With a turn, it is that operation's part of the row, which the jobs of a batch share.
function barOf(lane, from, to, turn) {
  const [x, right] = [from, to].map((time) =>
    Math.round(clamp(xOf(time), view.left - 4, view.left + view.width + RIGHT + 4)),
  );
  const width = Math.max(right - x - (right - x > 5 ? 1 : 0), 1);
  const [slot, slots] = [lane.slot?.[turn] ?? 0, lane.slots?.[turn] ?? 1];
  const part = (panel.row * 0.8) / slots;
  const y = AXIS + panel.row * (lane.number + 0.1) + slot * part;
  return { x, y, width, height: part - (slot < slots - 1 && part > 3 ? 1 : 0) };
}

const lateMark = (height) => Math.max(height * 0.14, Math.min(3, height / 2));

function drawOperation(lane, turn, run) {
  const [job, start, end] = [lane.job[turn], lane.start[turn], lane.end[turn]];
  const band = (from, to, colour, part, own = turn) => {
    if (!(to > from)) return;
    const { x, y, width, height } = barOf(lane, from, to, own);
    pen.fillStyle = colour;
    pen.fillRect(x, y + (height * (1 - part)) / 2, width, height * part);
  };
  band(lane.first[turn], lane.setup_end?.[turn], CHANGEOVER, 0.55, null);
  band(end, lane.last[turn], BLOCKED, 0.3);
  // Runs are of a panel's own sequence, or they would show no flow.
  const place = run > 1 && panel.places ? panel.places[job] : job;
  band(start, end, plan.colours[plan.family?.[job] ?? Math.floor(place / run) % plan.colours.length], 1);
  if (tardiness(job, panel) > 0 && end > start) {
    const { x, y, width, height } = barOf(lane, start, end, turn);
    pen.fillStyle = LATE;
    pen.fillRect(x, y + height - lateMark(height), width, lateMark(height));
  }
}

function nameOperation(lane, turn) {
  const job = lane.job[turn];
  const { x, y, width, height } = barOf(lane, (lane.named_from ?? lane.start)[turn], (lane.named_to ?? lane.end)[turn], turn);
  if (width < 11 || height < 12) return;
  // A long name cut short would look like its neighbours, so its number in the timetable stands in.
  const wordings = jobs[job].length > 5 ? [jobs[job], `#${job + 1}`] : [jobs[job]];
  wordings.some((name) => drawName(name, x, y + 1, width, height - lateMark(height)));
}

// On one line, on two or upright. Returns whether there was room.
function drawName(name, x, y, width, height) {
  const fits = (text, room) => widthOf(text) * SQUEEZE <= room;
  const [across, along] = [width - 4, height - 2];
  const space = name.indexOf(" ", name.length / 3);
  const halves = space > 0 && height >= 26 ? [name.slice(0, space), name.slice(space + 1)] : [name];
  let isDrawn = true;
  pen.save();
  pen.fillStyle = INK;
  pen.translate(x + width / 2, y + height / 2);
  if (fits(name, across)) pen.fillText(name, 0, 0, across);
  else if (halves.every((half) => fits(half, across))) {
    halves.forEach((half, line) => pen.fillText(half, 0, 13 * line - 6, across));
  } else if (fits(name, along)) {
    pen.rotate(-Math.PI / 2);
    pen.fillText(name, 0, 0, along);
  } else isDrawn = false;
  pen.restore();
  return isDrawn;
}

function drawFocus(job, run) {
  pen.strokeStyle = INK;
  pen.lineWidth = 1.5;
  for (const [lane, turn] of route(job, panel).filter(Boolean)) {
    const { x, y, width, height } = barOf(lane, lane.start[turn], lane.end[turn], turn);
    drawOperation(lane, turn, run);
    drawStops(lane, lane.start[turn], lane.end[turn]);
    nameOperation(lane, turn);
    pen.strokeRect(x, y, width, height);
  }
  if (hasFact("deadline", job)) drawFlag(facts.deadline.values[job], "Deadline", BROKEN);
  if (hasFact("due_date", job)) drawFlag(facts.due_date.values[job], "Due", tardiness(job, panel) > 0 ? LATE : INK);
}

function drawFlag(time, text, colour) {
  const x = xOf(time);
  if (x < view.left || x > view.left + view.width) return;
  pen.fillStyle = colour;
  pen.fillRect(x - 1, AXIS, 2, panel.canvas.clientHeight);
  const width = widthOf(text) + 8;
  const flag = Math.min(x, panel.canvas.clientWidth - width - 2);
  pen.fillRect(flag, AXIS, width, 16);
  pen.fillStyle = "#fff";
  pen.fillText(text, flag + width / 2, AXIS + 9);
}
