// Draws a sketch on semi-log axes, and turns pixels into frequencies and levels.

const MARGIN = { left: 56, right: 20, top: 14, bottom: 44 };

const typeset = (number) => String(number).replace("-", "−");
const signed = (number) => (number > 0 ? `+${number}` : typeset(number));
const withUnit = (text, unit) => (unit === "°" ? text + unit : `${text} ${unit}`);

class Plot {
  constructor(svg, sketch) {
    const { width, height } = svg.getBoundingClientRect();
    this.svg = svg;
    this.sketch = sketch;
    this.left = MARGIN.left;
    this.top = MARGIN.top;
    this.right = Math.max(width - MARGIN.right, this.left + 1);
    this.bottom = Math.max(height - MARGIN.bottom, this.top + 1);
    this.perDecade = (this.right - this.left) / Math.log10(sketch.span[1] / sketch.span[0]);
    this.perLevel = (this.bottom - this.top) / (sketch.limits[1] - sketch.limits[0]);
  }

  x(omega) { return this.left + this.perDecade * Math.log10(omega / this.sketch.span[0]); }
  y(level) { return this.bottom - this.perLevel * (level - this.sketch.limits[0]); }

  pixel(event) {
    const box = this.svg.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  placeAt({ x, y }) {
    const { span, limits } = this.sketch;
    return {
      omega: clamp(significant(span[0] * 10 ** ((x - this.left) / this.perDecade), 3), ...span),
      level: clamp(tenths(limits[0] + (this.bottom - y) / this.perLevel), ...limits),
    };
  }

  pointNear({ x, y }, reach) {
    const distance = (point) => Math.hypot(this.x(point.omega) - x, this.y(point.level) - y);
    const close = this.sketch.points.filter((point) => distance(point) <= reach);
    return close.length ? nearest(close, distance) : undefined;
  }

  draw({ cursor, held }) {
    this.shapes = document.createDocumentFragment();
    this.drawFrequencies();
    this.drawLevels();
    const [width, height] = [this.right - this.left, this.bottom - this.top];
    this.add("rect", "frame", { x: this.left, y: this.top, width, height });
    if (!this.sketch.points.length && !cursor) {
      const middle = { x: this.left + width / 2, y: this.top + height / 5 };
      this.add("text", "prompt", middle, "Click at each end and each corner");
    }
    this.drawLines();
    const current = held ?? (cursor && this.sketch.points.find((point) => samePlace(point, cursor)));
    if (cursor && !current) this.drawCursor(cursor);
    for (const point of this.sketch.points) {
      const style = `point${point === current ? " current" : ""}${point === held ? " held" : ""}`;
      this.add("circle", style, { cx: this.x(point.omega), cy: this.y(point.level), r: 5 });
    }
    this.svg.replaceChildren(this.shapes);
  }

  add(tag, style, attributes, text = "") {
    const shape = document.createElementNS(this.svg.namespaceURI, tag);
    shape.setAttribute("class", style);
    shape.setAttribute("aria-hidden", "true");
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
    this.shapes.append(shape);
  }

  path(style, points) {
    const pixels = points.map((point) => `${this.x(point.omega)},${this.y(point.level)}`);
    this.add("polyline", style, { points: pixels.join(" ") });
  }

  drawFrequencies() {
    const labelled = this.perDecade > 130 ? [1, 2, 5] : [1];
    for (const omega of this.sketch.stops()) {
      const digit = Number(omega.toExponential().split("e")[0]);
      if (!Number.isInteger(digit)) continue;
      const x = this.x(omega);
      this.add("line", digit === 1 ? "major" : "minor", { x1: x, x2: x, y1: this.top, y2: this.bottom });
      if (labelled.includes(digit)) this.add("text", "", { x, y: this.bottom + 14 }, omega);
    }
    this.add("text", "", { x: (this.left + this.right) / 2, y: this.bottom + 33 }, "ω (rad/s)");
  }

  drawLevels() {
    const { kind, limits } = this.sketch;
    const thinning = 2 ** Math.max(0, Math.ceil(Math.log2(22 / (kind.major * this.perLevel))));
    const [minor, major] = [kind.minor * thinning, kind.major * thinning];
    for (let level = Math.ceil(limits[0] / minor) * minor; level <= limits[1]; level += minor) {
      const y = this.y(level);
      const style = level === 0 ? "zero" : level % major ? "minor" : "major";
      this.add("line", style, { x1: this.left, x2: this.right, y1: y, y2: y });
      if (style !== "minor") this.add("text", "level", { x: this.left - 9, y }, typeset(level));
    }
    const transform = `translate(10 ${(this.top + this.bottom) / 2}) rotate(-90)`;
    this.add("text", "", { transform }, `${kind.name} (${kind.unit})`);
  }

  drawLines() {
    const { points, kind } = this.sketch;
    this.path("sketch", points);
    points.slice(1).forEach((to, index) => {
      const from = points[index];
      const [run, fall] = [this.x(to.omega) - this.x(from.omega), this.y(to.level) - this.y(from.level)];
      const length = Math.hypot(run, fall);
      if (length < 24 || !run) return;
      const slope = this.sketch.slope(from, to);
      const x = this.x(from.omega) + run / 2 + (18 * fall) / length;
      const y = Math.max(7, this.y(from.level) + fall / 2 - (13 * run) / length);
      this.add("text", slope % kind.slope ? "slope unusual" : "slope", { x, y }, signed(slope));
    });
  }

  drawCursor(cursor) {
    const { before, after } = this.sketch.neighbours(cursor.omega);
    this.path("guide", [before, cursor, after].filter(Boolean));
    this.add("circle", "cursor", { cx: this.x(cursor.omega), cy: this.y(cursor.level), r: 5 });
  }
}
