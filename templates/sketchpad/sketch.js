// One sketch: its points, its history, snapping, and the answer line. A point is {omega, level}.

const KINDS = {
  magnitude: { name: "Magnitude", unit: "dB", major: 20, minor: 10, step: 2, fine: 0.5, slope: 20, extension: 40 },
  phase: { name: "Phase", unit: "°", major: 45, minor: 15, step: 5, fine: 1, slope: 45, extension: 90 },
};
const STOPS_IN_A_DECADE = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9];
const MOST_POINTS = 200;
const LARGEST_LEVEL = 2000;
const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const significant = (value, digits) => Number(value.toPrecision(digits));
const tenths = (value) => Math.round(value * 10) / 10;
const multiple = (value, step) => Math.round(value / step) * step;
const decades = (from, to) => Math.log10(to.omega / from.omega);
const nearest = (values, distance) => values.reduce((a, b) => (distance(b) < distance(a) ? b : a));
const samePlace = (a, b) => a.omega === b.omega && a.level === b.level;

/** The number in a field, with a decimal comma allowed where it cannot mark thousands; else NaN. */
function readNumber(text) {
  let plain = text.trim().replace("−", "-");
  if (!/[1-9]\d*,\d{3}$/.test(plain)) plain = plain.replace(",", ".");
  return new RegExp(`^${NUMBER}$`, "i").test(plain) ? Number(plain) : NaN;
}

/** The points of an answer line, or null unless all of it can be read. */
function readLine(text) {
  const list = text.replace(/#.*/g, "").replace(/^[^=]*=/, "").replaceAll("−", "-");
  const pair = new RegExp(String.raw`[(\[]\s*(${NUMBER})\s*,\s*(${NUMBER})\s*[)\]]`, "gi");
  const points = [...list.matchAll(pair)].map((found) => ({ omega: +found[1], level: +found[2] }));
  const leftOver = /[^\s,[\]()"']/.test(list.replace(pair, ""));
  return points.length && !leftOver ? points : null;
}

class Sketch {
  constructor(axes) {
    this.variable = axes.variable;
    this.title = axes.title;
    this.kind = KINDS[axes.kind];
    this.span = axes.span;
    this.limits = [...axes.limits];
    this.points = [];
    this.past = [];
    this.future = [];
    this.storageKey = `polemark ${JSON.stringify(axes)}`;
    this.recall();
    this.committed = JSON.stringify(this.points);
  }

  // The sketch outlives a reload or a second run of the cell, but not the browser tab:
  // the next student at a shared computer must not find it.
  recall() {
    try {
      this.replace(JSON.parse(sessionStorage.getItem(this.storageKey)) ?? []);
    } catch {
      this.points = [];
    }
  }

  remember() {
    this.committed = JSON.stringify(this.points);
    try {
      sessionStorage.setItem(this.storageKey, this.committed);
    } catch {
      // A sandboxed frame has no storage, and the pad works without it.
    }
  }

  /** Makes the changes since the last commit one step of the history. */
  commit() {
    if (JSON.stringify(this.points) === this.committed) return;
    this.past.push(this.committed);
    this.future = [];
    this.remember();
  }

  travel(from, to) {
    if (!from.length) return;
    to.push(this.committed);
    this.replace(JSON.parse(from.pop()));
    this.remember();
  }

  revert() { this.replace(JSON.parse(this.committed)); }
  undo() { this.travel(this.past, this.future); }
  redo() { this.travel(this.future, this.past); }

  replace(points) {
    this.points = points.sort((a, b) => a.omega - b.omega);
    for (const { level } of points) this.makeRoomFor(level);
  }

  makeRoomFor(level) {
    while (level < this.limits[0]) this.extend(-1);
    while (level > this.limits[1]) this.extend(+1);
  }

  extend(direction) {
    const end = direction > 0 ? 1 : 0;
    this.limits[end] += direction * this.kind.extension;
  }

  pointAt(omega) { return this.points.find((point) => point.omega === omega); }

  /** Adds a point, or moves the one that already has this frequency. */
  put({ omega, level }) {
    const point = this.pointAt(omega) ?? { omega };
    point.level = level;
    this.replace([...new Set([...this.points, point])]);
    return point;
  }

  /** Moves a point, but never on to the frequency of another. */
  move(point, { omega, level }) {
    if (!this.pointAt(omega)) point.omega = omega;
    point.level = level;
    this.replace(this.points);
  }

  remove(point) { this.points = this.points.filter((other) => other !== point); }

  neighbours(omega, except) {
    const others = this.points.filter((point) => point !== except);
    return {
      before: others.findLast((point) => point.omega < omega),
      after: others.find((point) => point.omega > omega),
    };
  }

  /** The slope per decade. Levels are kept to a tenth, which must not turn 20 into 20.1. */
  slope(from, to) {
    const [run, rise] = [decades(from, to), to.level - from.level];
    const standard = multiple(rise / run, this.kind.slope);
    return Math.abs(rise - standard * run) <= 0.11 ? standard : tenths(rise / run);
  }

  levelAlong(from, slope, omega) { return tenths(from.level + slope * decades(from, { omega })); }

  /** The frequencies that snapping stops at, in rising order. */
  stops() {
    const [low, high] = this.span;
    const inside = [];
    for (let power = Math.floor(Math.log10(low)); power < Math.log10(high); power++) {
      inside.push(...STOPS_IN_A_DECADE.map((stop) => significant(stop * 10 ** power, 3)));
    }
    return [low, ...inside.filter((omega) => omega > low && omega < high), high];
  }

  /** The levels at `omega` that lie on a standard slope from `anchor`. */
  standardLevels(anchor, omega) {
    const slopes = Array.from({ length: 13 }, (_, index) => (index - 6) * this.kind.slope);
    return slopes.map((slope) => this.levelAlong(anchor, slope, omega));
  }

  /** Draws a place to a standard slope if one is within `reach` of its level, else to the grid. */
  snapped(place, reach, except) {
    const omega = nearest(this.stops(), (stop) => Math.abs(Math.log(stop / place.omega)));
    const distance = (level) => Math.abs(level - place.level);
    const { before, after } = this.neighbours(omega, except);
    const onSlopes = [before, after]
      .filter(Boolean)
      .map((anchor) => nearest(this.standardLevels(anchor, omega), distance));
    const level = onSlopes.find((candidate) => distance(candidate) <= reach);
    const major = multiple(place.level, this.kind.major);
    const onGrid = distance(major) <= reach / 2 ? major : multiple(place.level, this.kind.step);
    return { omega, level: clamp(level ?? onGrid, ...this.limits) };
  }

  line() {
    const pairs = this.points.map(({ omega, level }) => `(${omega}, ${level})`);
    return `${this.variable} = ${pairs.length ? `[${pairs.join(", ")}]` : "..."}`;
  }
}
