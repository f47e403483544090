"use strict";
// The plan's data, and its times: as text, as places along the axis, and as ticks.
// A job is known by its position in the plan. Names reach the page only as text, never as HTML.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").text);
const { jobs, stages, panels, folds, clock, facts, notes } = plan;
const [MINUTE, HOUR, DAY, WEEK] = [60, 3600, 86400, 604800];

const short = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const number = (value) => (Math.abs(value) < 1 ? small : short).format(value);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const lengthOf = (time) => number(time) + (plan.unit ? ` ${plan.unit}` : "");

// In days, hours and minutes, as `Timebase.duration` has it.
function durationOf(time) {
  const [total, isFine] = [time * plan.unitSeconds, plan.unitSeconds < MINUTE];
  if (total < (isFine ? MINUTE : 1)) return lengthOf(time);
  const grain = total >= (isFine ? HOUR : 10 * MINUTE) ? MINUTE : 1;
  let left = Math.round(total / grain) * grain;
  const parts = Object.entries({ d: DAY, h: HOUR, min: MINUTE, s: 1 }).map(([name, length]) => {
    const count = Math.floor(left / length);
    left %= length;
    return count ? `${number(count)} ${name}` : "";
  });
  return parts.filter(Boolean).join(" ");
}

// The first index below `count` that passes a test, which all later ones pass too.
function firstWhere(count, test) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

// Dates are worked out in UTC, so that they are the plant's wherever the page is opened.
const ZERO = clock && Date.parse(`${clock.start}Z`);

function dateOf(time) {
  const date = new Date(Math.round(ZERO / 1000 + time * clock.seconds) * 1000);
  const [weekday, day, month, year, hms = ""] = date.toUTCString().replace(",", "").split(" ");
  return { weekday, day: `${Number(day)} ${month}`, year, hms, hm: hms.slice(0, 5) };
}

const timeOfDay = (date) => (clock.seconds < MINUTE ? date.hms : date.hm);

function when(time) {
  const date = clock && dateOf(time);
  return date?.year ? `${date.weekday} ${date.day} ${timeOfDay(date)}` : durationOf(time);
}

function period(from, to) {
  if (!clock) return `${number(from)} – ${number(to)}`;
  const [first, last] = [from, to].map(dateOf);
  const isOneDay = first.day === last.day && first.year === last.year;
  return `${when(from)} – ${isOneDay ? timeOfDay(last) : when(to)}`;
}

// A place on the axis is a time less what the folds before it have saved.
const knots = { times: [], places: [] };
folds.reduce((saved, [from, to, width]) => {
  knots.times.push(from, to);
  knots.places.push(from - saved, from - saved + width);
  return saved + to - from - width;
}, 0);

function mapped(value, from, to) {
  const next = firstWhere(from.length, (knot) => from[knot] > value);
  if (next === 0) return value;
  const slope = next % 2 ? (to[next] - to[next - 1]) / (from[next] - from[next - 1]) : 1;
  return to[next - 1] + (value - from[next - 1]) * slope;
}

const placeOf = (time) => mapped(time, knots.times, knots.places);
const timeOf = (place) => mapped(place, knots.places, knots.times);
const ORIGIN = plan.span[0];
const WHOLE = placeOf(plan.span[1]) - ORIGIN;

// The places in view, and the pixels that they take.
const view = { from: ORIGIN, span: WHOLE, left: 0, width: 1 };
const xOf = (time) => view.left + ((placeOf(time) - view.from) / view.span) * view.width;
const placeAt = (x) => view.from + ((x - view.left) / view.width) * view.span;
const timesInView = () => [view.from, view.from + view.span].map(timeOf);

// Each tick is a time and the lines of its label, with `room` pixels to the next.
function numberTicks(room) {
  // Below the precision of large times, the ticks could not be counted.
  const least = Math.max((view.span * room) / view.width, (ORIGIN + WHOLE) * Number.EPSILON * 4);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const ticks = [];
  for (let tick = Math.ceil(view.from / step); tick * step <= view.from + view.span; tick++) {
    ticks.push([tick * step, [lengthOf(tick * step)]]);
  }
  return ticks;
}

// The finest round times that have room and leave no long stretch bare. Folds can swallow or crowd
// those of every step. Then crowded ones are thinned out, or else the ticks are evenly spaced.
function dateTicks(room) {
  const [first, last] = timesInView();
  const least = ((last - first) * clock.seconds) / clock.mostTicks;
  let thinned = null;
  for (const step of clock.steps.filter((step) => step >= least)) {
    const times = roundTimes(first, last, step);
    const kept = spacedOut(times, room);
    if (!coversAxis(kept)) continue;
    if (kept.length >= clock.ticksKept * times.length) return labelled(kept, step);
    thinned = labelled(kept, step);
  }
  return thinned ?? evenTicks(room);
}

const labelled = (times, step) => times.map((time, tick) => [time, dateLabel(time, times[tick - 1], step)]);

function spacedOut(times, room) {
  const kept = [];
  for (const time of times) if (!kept.length || xOf(time) >= xOf(kept.at(-1)) + room) kept.push(time);
  return kept;
}

function coversAxis(times) {
  const xs = [view.left, ...times.map(xOf), view.left + view.width];
  return times.length > 1 && xs.slice(1).every((x, before) => x - xs[before] <= clock.mostBare * view.width);
}

function evenTicks(room) {
  const count = Math.max(Math.floor(view.width / (2 * room)), 2);
  const times = Array.from({ length: count }, (_, tick) => timeOf(view.from + (view.span * (tick + 0.5)) / count));
  return labelled(spacedOut(times, room), (view.span * clock.seconds) / count);
}

// In a fold, a day's tick moves on to the start of work, and an hour's is left out.
function roundTimes(first, last, seconds) {
  const [step, times] = [seconds / clock.seconds, new Set()];
  for (let count = Math.floor((first - clock.monday) / step); ; count++) {
    let time = clock.monday + count * step;
    if (time > last) return [...times];
    if (seconds >= DAY && (first - time) * clock.seconds < DAY) time = Math.max(time, first);
    const next = firstWhere(knots.times.length, (knot) => knots.times[knot] > time);
    if (next % 2) time = seconds >= DAY ? knots.times[next] : NaN;
    if (first <= time && time <= last) times.add(time);
  }
}

function dateLabel(time, before, step) {
  const date = dateOf(time);
  if (step >= DAY) return [step <= WEEK ? date.weekday : date.year, date.day];
  const isNewDay = before === undefined || dateOf(before).day !== date.day;
  return [isNewDay ? `${date.weekday} ${date.day}` : "", step < MINUTE ? date.hms : date.hm];
}
