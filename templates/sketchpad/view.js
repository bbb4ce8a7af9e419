// The state of the pad, and the page as a picture of it.

const byId = (id) => document.getElementById(id);
const sketches = JSON.parse(byId("axes").textContent).map((axes) => new Sketch(axes));

// `cursor` is the place that the pointer or the arrow keys have reached; `held` is a point being moved.
const pad = { sketch: sketches[0], cursor: undefined, held: undefined };

const currentPlot = () => new Plot(byId("plot"), pad.sketch);
const pointAtCursor = () => pad.cursor && pad.sketch.points.find((point) => samePlace(point, pad.cursor));

function notify(text, { fault = false } = {}) {
  byId("notice").textContent = text;
  byId("notice").className = fault ? "fault" : "";
}

function speak(news = "") {
  byId("spoken").textContent = `${news} ${readout()}`.trim();
}

function readout() {
  const { sketch, cursor, held } = pad;
  if (!cursor) return `A slope in orange is not a multiple of ${withUnit(sketch.kind.slope, sketch.kind.unit)}/decade.`;
  const { before, after } = sketch.neighbours(cursor.omega, held);
  const perDecade = (from, to) => `${withUnit(signed(sketch.slope(from, to)), sketch.kind.unit)}/decade`;
  return [
    `ω = ${cursor.omega} rad/s`,
    withUnit(typeset(cursor.level), sketch.kind.unit),
    before && `slope in ${perDecade(before, cursor)}`,
    after && `slope out ${perDecade(cursor, after)}`,
  ].filter(Boolean).join("  ·  ");
}

function coverageAdvice({ points, span }) {
  if (points.length < 2 || (points[0].omega <= span[0] && points.at(-1).omega >= span[1])) return "";
  return `The sketch does not yet run all the way from ${span[0]} to ${span[1]} rad/s.`;
}

function newRow(number) {
  const row = document.createElement("tr");
  for (const [name, label] of [["omega", "Frequency of"], ["level", "Level of"], ["slope", "Slope up to"]]) {
    const field = document.createElement("input");
    field.name = name;
    field.disabled = name === "slope" && number === 1;
    field.setAttribute("aria-label", `${label} point ${number}`);
    row.insertCell().append(field);
  }
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "×" });
  button.setAttribute("aria-label", `Delete point ${number}`);
  row.insertCell().append(button);
  return row;
}

// Rows are reused, so that the focus stays where it is while values change.
function showTable() {
  const { points } = pad.sketch;
  const { rows } = byId("rows");
  while (rows.length > points.length) rows[rows.length - 1].remove();
  while (rows.length < points.length) byId("rows").append(newRow(rows.length + 1));
  points.forEach((point, index) => {
    const slope = index ? pad.sketch.slope(points[index - 1], point) : NaN;
    const values = { ...point, slope: Number.isFinite(slope) ? slope : "" };
    for (const field of rows[index].querySelectorAll("input")) {
      field.value = values[field.name];
      field.removeAttribute("aria-invalid");
    }
  });
}

function showCursor() {
  currentPlot().draw(pad);
  byId("readout").textContent = readout();
  const current = pad.sketch.points.indexOf(pointAtCursor());
  [...byId("rows").rows].forEach((row, index) => row.classList.toggle("current", index === current));
}

function show() {
  const { sketch } = pad;
  showTable();
  showCursor();
  byId("line").value = sketch.line();
  byId("undo").disabled = !sketch.past.length;
  byId("redo").disabled = !sketch.future.length;
  byId("clear").disabled = byId("copy").disabled = !sketch.points.length;
  notify(coverageAdvice(sketch));
}

/** Ends a change: puts down the held point and makes a step that can be undone. */
function finish() {
  pad.held = undefined;
  pad.sketch.commit();
  show();
}

function openSketch(sketch) {
  pad.sketch.commit();
  Object.assign(pad, { sketch, cursor: undefined, held: undefined });
  [...byId("tabs").children].forEach((tab, index) => {
    const chosen = sketches[index] === sketch;
    tab.setAttribute("aria-selected", chosen);
    tab.tabIndex = chosen ? 0 : -1;
  });
  byId("panel").setAttribute("aria-label", sketch.title);
  byId("plot").setAttribute("aria-label", `Plot for ${sketch.title}`);
  byId("level-unit").textContent = sketch.kind.unit === "°" ? "degrees" : sketch.kind.unit;
  byId("slope-unit").textContent = `${sketch.kind.unit}/decade`;
  show();
}
