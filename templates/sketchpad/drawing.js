// Drawing on the plot with a mouse, a finger or the keyboard.

const SNAP_PIXELS = 8;
const GRAB_PIXELS = { mouse: 9, pen: 12, touch: 20 };
const DRAG_PIXELS = 3;
const FINE_DECADES = 0.02;

const snapping = () => byId("snap").checked;

function moveCursor(place) {
  if (pad.held) pad.sketch.move(pad.held, place);
  pad.cursor = { ...(pad.held ?? place) };
  if (pad.held) show();
  else showCursor();
}

function placeUnder(event) {
  const plot = currentPlot();
  const place = plot.placeAt(plot.pixel(event));
  const snap = snapping() && !event.altKey;
  return snap ? pad.sketch.snapped(place, SNAP_PIXELS / plot.perLevel, pad.held) : place;
}

function pointUnder(event) {
  const plot = currentPlot();
  return plot.pointNear(plot.pixel(event), GRAB_PIXELS[event.pointerType] ?? GRAB_PIXELS.mouse);
}

function listenToPointer(svg) {
  // `press` lasts while the button is down. A point stays put until the pointer really moves.
  let press;
  let clicksOnOldPoints = 0;
  svg.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    svg.setPointerCapture(event.pointerId);
    // A field that is being edited gives its value first.
    document.activeElement?.blur();
    press = { x: event.clientX, y: event.clientY, dragging: false };
    const grabbed = pointUnder(event);
    clicksOnOldPoints = grabbed ? clicksOnOldPoints + 1 : 0;
    pad.held = grabbed ?? pad.sketch.put(placeUnder(event));
    moveCursor(pad.held);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!event.isPrimary) return;
    if (press) {
      press.dragging ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > DRAG_PIXELS;
      if (press.dragging) moveCursor(placeUnder(event));
    } else if (!pad.held) {
      moveCursor(pointUnder(event) ?? placeUnder(event));
    }
  });
  svg.addEventListener("lostpointercapture", () => {
    press = undefined;
    finish();
  });
  svg.addEventListener("pointerleave", () => {
    if (pad.held) return;
    pad.cursor = undefined;
    showCursor();
  });
  svg.addEventListener("dblclick", (event) => {
    // A double click on empty paper adds a point and must not take it away again.
    if (clicksOnOldPoints < 2) return;
    pad.sketch.remove(pointUnder(event));
    finish();
  });
}

/** The closest of `values` beyond `from` in the given direction. */
function nextValue(values, from, direction) {
  const ahead = values.filter((value) => (value - from) * direction > 0);
  return ahead.length ? nearest(ahead, (value) => Math.abs(value - from)) : from;
}

function stepFrequency(direction, far) {
  const { sketch, cursor, held } = pad;
  const free = sketch.stops().filter((stop) => !held || !sketch.pointAt(stop));
  const omega = snapping() && !far
    ? nextValue(free, cursor.omega, direction)
    : significant(cursor.omega * 10 ** (direction * (far ? 1 : FINE_DECADES)), 3);
  moveCursor({ ...cursor, omega: clamp(omega, ...sketch.span) });
}

function stepLevel(direction, far) {
  const { sketch, cursor, held } = pad;
  const { before, after } = sketch.neighbours(cursor.omega, held);
  const anchor = before ?? after;
  const onSlopes = anchor ? sketch.standardLevels(anchor, cursor.omega) : [];
  const onGrid = (step) => [-1, 0, 1].map((count) => multiple(cursor.level, step) + count * step);
  let levels = snapping() ? [...onSlopes, ...onGrid(sketch.kind.step)] : onGrid(sketch.kind.fine);
  if (far) levels = anchor ? onSlopes : onGrid(sketch.kind.major);
  const level = clamp(nextValue(levels, cursor.level, direction), -LARGEST_LEVEL, LARGEST_LEVEL);
  sketch.makeRoomFor(level);
  moveCursor({ ...cursor, level });
}

function visitPoint(direction) {
  finish();
  const { sketch, cursor } = pad;
  const point = sketch.pointAt(nextValue(sketch.points.map(({ omega }) => omega), cursor.omega, direction));
  if (!point) return "No further point.";
  moveCursor(point);
  return `Point ${sketch.points.indexOf(point) + 1} of ${sketch.points.length}.`;
}

function addOrHold() {
  if (!pad.held && pointAtCursor()) {
    pad.held = pointAtCursor();
    showCursor();
    return "Point picked up.";
  }
  if (!pad.held) pad.sketch.put(pad.cursor);
  finish();
  return "Point placed.";
}

function deleteAtCursor() {
  const point = pointAtCursor();
  pad.sketch.remove(point);
  finish();
  return point ? "Point deleted." : "No point here.";
}

function cancelMove() {
  pad.sketch.revert();
  finish();
}

function switchSnapping() {
  byId("snap").checked = !snapping();
  return `Snapping ${snapping() ? "on" : "off"}.`;
}

// Each action may return news for a screen reader.
const KEYS = {
  arrowleft: (far) => stepFrequency(-1, far),
  arrowright: (far) => stepFrequency(+1, far),
  arrowdown: (far) => stepLevel(-1, far),
  arrowup: (far) => stepLevel(+1, far),
  home: () => moveCursor({ ...pad.cursor, omega: pad.sketch.span[0] }),
  end: () => moveCursor({ ...pad.cursor, omega: pad.sketch.span[1] }),
  p: () => visitPoint(-1),
  n: () => visitPoint(+1),
  enter: addOrHold,
  " ": addOrHold,
  delete: deleteAtCursor,
  backspace: deleteAtCursor,
  escape: cancelMove,
  s: switchSnapping,
};

function listenToKeys(svg) {
  const start = () => ({ ...(pad.sketch.points[0] ?? { omega: pad.sketch.span[0], level: 0 }) });
  svg.addEventListener("focus", () => {
    moveCursor(pad.cursor ?? start());
    speak();
  });
  svg.addEventListener("blur", () => {
    pad.cursor = undefined;
    finish();
  });
  svg.addEventListener("keydown", (event) => {
    const action = KEYS[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    pad.cursor ??= start();
    speak(action(event.shiftKey));
  });
}
