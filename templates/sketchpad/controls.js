// The tabs, the buttons, the table and the answer line.

function faultIn({ omega, level }) {
  const [low, high] = pad.sketch.span;
  if (!(omega >= low && omega <= high)) return `The frequency must be a number from ${low} to ${high} rad/s.`;
  if (!(Math.abs(level) <= LARGEST_LEVEL)) return "Give a level, such as -20, or a slope from the point before.";
  return "";
}

function refuse(field, fault) {
  field.setAttribute("aria-invalid", "true");
  notify(fault, { fault: true });
}

function editPoint(field) {
  const { sketch } = pad;
  const index = field.closest("tr").sectionRowIndex;
  const point = sketch.points[index];
  const value = readNumber(field.value);
  const place = field.name === "slope"
    ? { ...point, level: sketch.levelAlong(sketch.points[index - 1], value, point.omega) }
    : { ...point, [field.name]: value };
  const taken = place.omega !== point.omega && sketch.pointAt(place.omega);
  const fault = taken ? `There is already a point at ${place.omega} rad/s.` : faultIn(place);
  if (fault) return refuse(field, fault);
  sketch.move(point, place);
  finish();
}

function addTypedPoint() {
  const fields = ["new-omega", "new-level", "new-slope"].map(byId);
  const [omega, level, slope] = fields.map((field) => readNumber(field.value));
  const { before } = pad.sketch.neighbours(omega);
  const bySlope = before && !fields[1].value.trim();
  const place = { omega, level: bySlope ? pad.sketch.levelAlong(before, slope, omega) : level };
  for (const field of fields) field.removeAttribute("aria-invalid");
  if (faultIn(place)) return refuse(fields[faultIn({ omega, level: 0 }) ? 0 : 1], faultIn(place));
  pad.sketch.put(place);
  for (const field of fields) field.value = "";
  fields[0].focus();
  finish();
  speak("Point added.");
}

function listenToTable() {
  const rows = byId("rows");
  rows.addEventListener("change", (event) => editPoint(event.target));
  rows.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    editPoint(event.target);
  });
  rows.addEventListener("click", (event) => {
    if (!event.target.matches("button")) return;
    pad.sketch.remove(pad.sketch.points[event.target.closest("tr").sectionRowIndex]);
    finish();
    if (!event.target.isConnected) byId("new-omega").focus();
    speak("Point deleted.");
  });
  onSubmit(byId("entry"), addTypedPoint);
}

// Not a real form: a sandboxed frame, as in VS Code, may not submit one.
function onSubmit(group, action) {
  [...group.querySelectorAll("button")].at(-1).addEventListener("click", action);
  group.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input") && !event.defaultPrevented) action();
  });
}

function loadLine() {
  const field = byId("pasted");
  const points = readLine(field.value);
  const possible = ({ omega, level }) => omega > 0 && omega < Infinity && Math.abs(level) <= LARGEST_LEVEL;
  if (!points?.every(possible)) {
    return refuse(field, "That line cannot be loaded. It should look like [(0.1, 20), (10, 20)], with every ω above 0.");
  }
  if (points.length > MOST_POINTS) return refuse(field, `The pad holds up to ${MOST_POINTS} points.`);
  const variable = field.value.match(/(\w+)\s*=/)?.[1];
  openSketch(sketches.find((sketch) => sketch.variable === variable) ?? pad.sketch);
  pad.sketch.replace(points);
  field.value = "";
  field.removeAttribute("aria-invalid");
  finish();
  notify(`Loaded ${points.length} ${points.length === 1 ? "point" : "points"}.`);
}

// Frames are often denied the clipboard API, so the older command is tried first.
async function copyLine() {
  byId("line").focus();
  byId("line").select();
  try {
    if (!document.execCommand("copy")) await navigator.clipboard.writeText(pad.sketch.line());
    byId("copy").focus();
    notify(`Copied. Paste it into the cell for ${pad.sketch.variable}. ${coverageAdvice(pad.sketch)}`);
  } catch {
    notify("The line is selected: press Ctrl+C or ⌘C to copy it.");
  }
}

function listenToButtons() {
  const changes = {
    undo: () => pad.sketch.undo(),
    redo: () => pad.sketch.redo(),
    clear: () => pad.sketch.replace([]),
    higher: () => pad.sketch.extend(+1),
    lower: () => pad.sketch.extend(-1),
  };
  const apply = (name) => {
    finish();
    changes[name]();
    finish();
  };
  for (const name of Object.keys(changes)) byId(name).addEventListener("click", () => apply(name));
  document.addEventListener("keydown", (event) => {
    const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
    if (!name || !(event.ctrlKey || event.metaKey) || event.target.matches("input:not(#snap)")) return;
    event.preventDefault();
    apply(name);
    speak(name === "undo" ? "Undone." : "Redone.");
  });
  byId("copy").addEventListener("click", copyLine);
  onSubmit(byId("loader"), loadLine);
}

function buildTabs() {
  const tabs = byId("tabs");
  sketches.forEach((sketch, index) => {
    const tab = Object.assign(document.createElement("button"), { textContent: sketch.title });
    tab.setAttribute("role", "tab");
    tab.setAttribute("aria-controls", "panel");
    tab.addEventListener("click", () => openSketch(sketch));
    tab.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: +1 }[event.key];
      if (!direction) return;
      const next = (index + direction + sketches.length) % sketches.length;
      openSketch(sketches[next]);
      tabs.children[next].focus();
    });
    tabs.append(tab);
  });
}

// Where the notebook allows it, the frame takes the height of the pad and needs no scroll bar.
function fitFrame() {
  const height = Math.ceil(document.body.getBoundingClientRect().height);
  if (window.frameElement && height) window.frameElement.style.height = `${height + 2}px`;
}

buildTabs();
listenToPointer(byId("plot"));
listenToKeys(byId("plot"));
listenToTable();
listenToButtons();
openSketch(sketches[0]);
new ResizeObserver(() => requestAnimationFrame(() => {
  showCursor();
  fitFrame();
})).observe(document.body);
