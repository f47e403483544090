// What is drawn over the operations: stops, and the marks of pins, deadlines and broken rules.

const [PAUSE, DOWN, DOWN_LINES, BROKEN] = ["pause", "down", "down-lines", "broken"]
  .map((name) => theme.getPropertyValue(`--${name}`));
const MARK = 5; // Half the width of a pin or a deadline, in pixels.

const hatching = document.createElement("canvas");
{
  hatching.width = hatching.height = 8;
  const tile = hatching.getContext("2d");
  Object.assign(tile, { fillStyle: DOWN, strokeStyle: DOWN_LINES });
  tile.fillRect(0, 0, 8, 8);
  tile.stroke(new Path2D("M-1 9L9 -1M-1 1L1 -1M7 9L9 7"));
}

// Work stops in a break, so the break covers it. A line across joins the parts of an operation.
function drawStops(lane, first, last) {
  const top = AXIS + panel.row * lane.number;
  const looks = { closed: CLOSED, pause: PAUSE, down: pen.createPattern(hatching, "repeat") };
  pen.save();
  pen.globalAlpha = 1;
  for (const [kind, look] of Object.entries(looks)) {
    pen.fillStyle = look;
    for (const [from, to] of between(lane[kind], first, last)) {
      const { x, width } = barOf(lane, from, to);
      pen.fillRect(x, top, width + (width > 4), panel.row);
    }
  }
  pen.fillStyle = INK;
  for (const [from, to] of between(lane.split, first, last)) {
    const { x, y, width, height } = barOf(lane, from, to);
    pen.fillRect(x - 3, y + height * 0.12, width + 7, 2);
  }
  pen.restore();
}

function drawMarks() {
  const bars = (kind) => plan.marks[kind].map(([number, turn]) => {
    const lane = LANES[number];
    return { job: lane.job[turn], ...barOf(lane, lane.start[turn], lane.end[turn], turn) };
  });
  pen.save();
  Object.assign(pen, { strokeStyle: BROKEN, lineWidth: 3, fillStyle: INK });
  for (const { x, y, width, height } of bars("broken")) pen.strokeRect(x, y, width, height);
  for (const { x, y } of bars("pinned")) {
    pen.fill(new Path2D(`M${x} ${y - MARK}l${MARK} ${MARK}l${-MARK} ${MARK}l${-MARK} ${-MARK}z`));
  }
  pen.fillStyle = BROKEN;
  for (const { job, y } of bars("deadline")) {
    pen.fill(new Path2D(`M${xOf(facts.deadline.values[job])} ${y + MARK}l${MARK} ${-2 * MARK}h${-2 * MARK}z`));
  }
  pen.restore();
}

// What is said of one of the plan's operations, for each kind of mark that it has.
const markOf = (kind, lane, turn) => plan.marks[kind].find((mark) => LANES[mark[0]] === lane && mark[1] === turn)?.[2];
