// Builds the picture's tabs, panels and controls. All panels share one camera. The address may name a view: #cells.

const data = JSON.parse(document.getElementById("data").textContent),
  isSolid = data.dimension === 3;
const FREE = [205, 210, 218];
const CONDITION_COLOURS = [
  [0, 114, 178],
  [213, 94, 0],
  [0, 158, 115],
  [204, 121, 167],
  [230, 159, 0],
  [86, 180, 233],
  [117, 72, 178],
  [150, 150, 30],
  [120, 70, 40],
  [40, 40, 40],
];
const HOME = { yaw: isSolid ? -0.85 : 0, pitch: isSolid ? 1.1 : 0, zoom: 1, x: 0, y: 0 };
// A press that moves fewer pixels than this is a click.
const CLICK_SLACK = 4;
const state = { ...HOME, motion: 0, lines: false, cut: null, pick: null, material: 0 };
let panels = [],
  shown = null,
  pending = 0,
  settling = 0;

function unpack(text, Type) {
  const letters = atob(text.replaceAll("-", "+").replaceAll("_", "/")),
    bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
}

function reals({ min, max, levels }, count) {
  const stored = unpack(levels, Uint16Array);
  return Float64Array.from({ length: count }, (_, i) => min + ((max - min) * (stored[i] ?? 0)) / 65535);
}

const scenes = data.scenes.map(scene => {
  const count = Math.max(...scene.points.map(axis => unpack(axis.levels, Uint16Array).length));
  return {
    ...scene,
    count,
    points: scene.points.map(axis => reals(axis, count)),
    motion: scene.fields.x && [..."xyz"].map(axis => reals(scene.fields[axis], count)),
    triangles: unpack(scene.triangles, Int32Array),
    cells: unpack(scene.cells, Int32Array),
    entries: unpack(scene.entries, Int32Array),
    outline: unpack(scene.outline, Int32Array),
    faces: unpack(scene.faces, Int32Array),
    interior: scene.interior && unpackInterior(scene.interior),
    roles: scene.roles && unpack(scene.roles, Uint8Array),
  };
});
// One material may take the place of the whole model on the grid.
const sceneOf = panel => scenes[panel.scene || state.material];
const centre = data.scenes[0].points.map(({ min, max }) => (min + max) / 2);
const size = Math.hypot(...data.scenes[0].points.map(({ min, max }) => max - min));
const largestMotion = scenes[0].motion ? scenes[0].fields.value.max : 0;
const magnification = () => (largestMotion > 0 ? (0.25 * state.motion * vibration.phase * size) / largestMotion : 0);

const css = colour => `rgb(${colour.map(Math.round).join(" ")})`;
const conditionColour = entry => (entry < 0 ? FREE : CONDITION_COLOURS[entry % CONDITION_COLOURS.length]);

// A role is twice the aggregate's hue, or 0 outside aggregates, plus 1 for a cut cell.
function roleColour(role) {
  const hue = (role >> 1) / 64,
    [base, swing] = role & 1 ? [200, 55] : [135, 70];
  return role < 2 ? FREE : [0, 1, 2].map(k => base + swing * Math.cos(2 * Math.PI * (hue + k / 3)));
}

function format(value, scale = Math.abs(value)) {
  if (Math.abs(value) <= 1e-9 * scale) return "0";
  return Math.abs(value) >= 1e5 || Math.abs(value) < 1e-3
    ? value.toExponential(2)
    : String(Number(value.toPrecision(4)));
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addLegend(figure, items) {
  const legend = add(figure, "div", { className: "key legend" });
  for (const [colour, text] of items) {
    const item = add(legend, "span");
    add(item, "i").style.background = css(colour);
    item.append(text);
  }
}

// Adds the key below a panel, and returns how to paint it. Panels that show the same field share one scale, which
// takes in the values inside while the part is cut open.
function paintOf(view, panel, figure) {
  const scene = sceneOf(panel),
    { shows } = panel;
  if (shows === "entries") {
    addLegend(figure, [...data.conditions.map((text, i) => [conditionColour(i), text]), [FREE, "free"]]);
    return { colours: Uint32Array.from(scene.entries, entry => pack(conditionColour(entry))) };
  }
  if (shows === "cells") {
    if (scene.roles)
      addLegend(figure, [
        [FREE, "interior cell"],
        [roleColour(41), "cut cell: one hue an aggregate"],
        [roleColour(40), "interior cell in an aggregate"],
      ]);
    return { colours: Uint32Array.from(scene.cells, (_, t) => pack(roleColour(scene.roles?.[t] ?? 0))) };
  }
  const fields = view.panels
    .filter(other => other.shows === shows)
    .map(sceneOf)
    .flatMap(({ fields, interior }) => [fields[shows], (state.cut && interior?.fields[shows].inside) || fields[shows]]);
  // A scalar mode swings through both signs.
  const ends = fields.flatMap(field => [field.min, field.max]);
  if (isMode(shows) && !scene.motion) ends.push(...ends.map(end => -end));
  const min = Math.min(...ends),
    highest = Math.max(...ends);
  // A singular point would take all the colours for itself.
  const cap = scenes[0].caps?.[shows],
    max = cap > min ? Math.min(highest, cap) : highest;
  const scale = Math.max(-min, max),
    range = max - min > 1e-9 * scale ? max - min : Infinity;
  const key = add(figure, "div", { className: "key" });
  add(key, "div", { className: "bar" }).style.background = `linear-gradient(to right, ${RAMP_STOPS.map(css)})`;
  const ticks = add(key, "div", { className: "ticks" });
  for (const share of shows === "level" ? [0, 1] : [0, 0.25, 0.5, 0.75, 1]) {
    const sign = share === 1 && max < highest ? "≥ " : "";
    add(ticks, "span", { textContent: sign + format(min + share * (max - min), scale) });
  }
  const values = reals(scene.fields[shows], scene.count),
    levelOf = value => (256 * (value - min)) / range;
  return { values, levels: values.map(levelOf), levelOf };
}

// The surface, and the section where the part is cut open, as rasterise takes them.
function layersOf({ scene, paint, shows }, width, height) {
  const { points, triangles, interior } = scene,
    cells = (state.lines || shows === "cells" || shows === "level") && scene.cells;
  const surface = { ...paint, points, triangles, cells, first: 0, screen: project(scene, width, height) };
  if (!state.cut) return [surface];
  const { axis, place, sense } = state.cut;
  surface.heights = points[axis].map(coordinate => sense * (coordinate - place));
  if (!interior) return [surface];

  const slice = sliceOf(interior, axis, place, shows),
    colours = slice.cells.map(box => pack(shows === "cells" ? roleColour(interior.roles[box]) : FREE));
  const levels = slice.values?.map(paint.levelOf);
  return [surface, { ...slice, levels, colours, first: scene.cells.length, screen: project(slice, width, height) }];
}

// The screen's right, down and towards-the-eye directions.
function frame({ yaw, pitch }) {
  const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  return [
    [cy, -sy, 0],
    [-sy * cp, -cy * cp, -sp],
    [-sy * sp, -cy * sp, cp],
  ];
}

// The width and height that the model takes about its centre, in the first view.
const homeExtent = frame(HOME).map(([a, b, c]) => {
  const [x, y, z] = scenes[0].points,
    middle = a * centre[0] + b * centre[1] + c * centre[2];
  return 2 * x.reduce((most, _, i) => Math.max(most, Math.abs(a * x[i] + b * y[i] + c * z[i] - middle)), 0);
});

function project(scene, width, height) {
  const scale = 0.9 * state.zoom * Math.min(width / homeExtent[0], height / homeExtent[1]),
    stretch = magnification();
  const origin = [width / 2 + state.x * height, height / 2 + state.y * height, 0];
  return frame(state).map((row, axis) => {
    const screen = new Float64Array(scene.count).fill(origin[axis]);
    row.forEach((weight, k) => {
      const places = scene.points[k],
        moves = scene.motion?.[k];
      for (let i = 0; i < screen.length; i++)
        screen[i] += scale * weight * (places[i] - centre[k] + (moves ? stretch * moves[i] : 0));
    });
    return screen;
  });
}

function drawOutline(pen, { outline }, [x, y], density, showsEntries) {
  for (let entry = -1; entry < data.conditions.length; entry++) {
    pen.beginPath();
    for (let i = 0; i < outline.length; i += 3) {
      if (outline[i + 2] !== entry) continue;
      pen.moveTo(x[outline[i]], y[outline[i]]);
      pen.lineTo(x[outline[i + 1]], y[outline[i + 1]]);
    }
    const isMarked = showsEntries && entry >= 0;
    Object.assign(pen, {
      lineCap: "round",
      lineWidth: (isMarked ? 5 : 1) * density,
      strokeStyle: isMarked ? css(conditionColour(entry)) : "#333",
    });
    pen.stroke();
  }
}

function drawPickedEdge(pen, { outline, faces }, [x, y], density) {
  pen.beginPath();
  for (let i = 0; i < outline.length; i += 3) {
    if (faces[i / 3] !== state.pick.face) continue;
    pen.moveTo(x[outline[i]], y[outline[i]]);
    pen.lineTo(x[outline[i + 1]], y[outline[i + 1]]);
  }
  Object.assign(pen, { lineWidth: 3 * density, strokeStyle: "#000" }).stroke();
}

// For each hot spot, the nearest point of the picture, with which its mark moves.
const spotPoints = (scenes[0].spots ?? []).map(({ point }) => {
  const distance = i => point.reduce((sum, x, axis) => sum + (x - scenes[0].points[axis][i]) ** 2, 0);
  return scenes[0].points[0].reduce((best, _, i) => (distance(i) < distance(best) ? i : best), 0);
});

// Numbered as in the table, and drawn also where the part hides them. A singular one has a dashed ring.
function drawSpots(pen, [x, y], density) {
  Object.assign(pen, { textAlign: "left", textBaseline: "bottom", font: `bold ${12 * density}px sans-serif` });
  spotPoints.forEach((point, i) => {
    const label = [String(i + 1), x[point] + 6 * density, y[point] - 5 * density];
    pen.beginPath();
    pen.arc(x[point], y[point], 6 * density, 0, 2 * Math.PI);
    Object.assign(pen, { lineCap: "butt", lineWidth: 3 * density, strokeStyle: "#fff", fillStyle: "#000" }).stroke();
    pen.strokeText(...label);
    pen.fillText(...label);
    pen.setLineDash(scenes[0].spots[i].singular ? [3 * density, 2 * density] : []);
    Object.assign(pen, { lineWidth: 1.5 * density, strokeStyle: "#000" }).stroke();
    pen.setLineDash([]);
  });
}

function drawAxes(pen, height, density) {
  const [right, down] = frame(state),
    [x, y, length] = [38 * density, height - 38 * density, 24 * density];
  Object.assign(pen, {
    lineWidth: density,
    strokeStyle: "#5b6675",
    fillStyle: "#5b6675",
    textAlign: "center",
    textBaseline: "middle",
    font: `${12 * density}px sans-serif`,
  });
  for (let axis = 0; axis < 3; axis++) {
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x + length * right[axis], y + length * down[axis]);
    pen.stroke();
    pen.fillText("xyz"[axis], x + 1.3 * length * right[axis], y + 1.3 * length * down[axis]);
  }
}

function draw(density) {
  for (const panel of panels) {
    const { canvas, scene, shows } = panel;
    const width = (canvas.width = Math.max(canvas.clientWidth * density, 2)),
      height = (canvas.height = Math.max(canvas.clientHeight * density, 2));
    const pen = canvas.getContext("2d"),
      image = pen.createImageData(width, height),
      layers = layersOf(panel, width, height);
    const owners = rasterise(image, layers, isSolid),
      hasPick = state.pick?.scene === scene && state.pick.face >= 0;
    panel.picture = { owners, layers, width, density };
    if (hasPick && isSolid) hatch(image, owners, owner => scene.faces[owner] === state.pick.face, 8 * density);
    pen.putImageData(image, 0, 0);
    drawOutline(pen, scene, layers[0].screen, density, shows === "entries");
    if (hasPick && !isSolid) drawPickedEdge(pen, scene, layers[0].screen, density);
    if (scene.spots && shows === "slope") drawSpots(pen, layers[0].screen, density);
    if (isSolid) drawAxes(pen, height, density);
  }
}

// Coarse while the picture moves, and smooth once it rests.
function redraw() {
  cancelAnimationFrame(pending);
  clearTimeout(settling);
  pending = requestAnimationFrame(() => {
    draw(1);
    settling = setTimeout(() => draw(2), 200);
  });
}

function steer(panel) {
  const { canvas } = panel;
  let travel = 0;
  canvas.onpointerdown = event => {
    travel = 0;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onclick = ({ offsetX, offsetY }) => {
    if (travel >= CLICK_SLACK) return;
    state.pick = pickAt(panel, offsetX, offsetY);
    showPick(state.pick, panel.title);
    draw(2);
  };
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.ondblclick = () => redraw(Object.assign(state, HOME));
  canvas.onpointermove = ({ buttons, shiftKey, movementX, movementY }) => {
    if (!buttons) return;
    travel += Math.hypot(movementX, movementY);
    if (isSolid && buttons === 1 && !shiftKey) {
      state.yaw += 0.008 * movementX;
      state.pitch -= 0.008 * movementY;
    } else {
      state.x += movementX / canvas.clientHeight;
      state.y += movementY / canvas.clientHeight;
    }
    redraw();
  };
  canvas.addEventListener(
    "wheel",
    event => {
      event.preventDefault();
      const zoom = clamp(state.zoom * (event.deltaY < 0 ? 1.2 : 1 / 1.2), 0.3, 100),
        factor = zoom / state.zoom;
      const [x, y] = [
        (event.offsetX - canvas.clientWidth / 2) / canvas.clientHeight,
        event.offsetY / canvas.clientHeight - 0.5,
      ];
      redraw(Object.assign(state, { zoom, x: x + factor * (state.x - x), y: y + factor * (state.y - y) }));
    },
    { passive: false },
  );
}

function show(view) {
  const holder = document.getElementById("panels");
  holder.replaceChildren();
  shown = view;
  showPick((state.pick = null));
  panels = view.panels.map(panel => {
    const figure = add(holder, "figure");
    add(figure, "figcaption", { textContent: panel.title });
    const canvas = add(figure, "canvas", { role: "img", ariaLabel: panel.title });
    return { ...panel, canvas, scene: sceneOf(panel), paint: paintOf(view, panel, figure) };
  });
  panels.forEach(steer);
  vibrate();
  data.views.forEach(other => other.button.setAttribute("aria-pressed", other === view));
  draw(2);
}

// The half that is taken away is the one towards the eye, until it is flipped.
function addCuttingPlane(footer) {
  const label = add(footer, "label", { textContent: "Cut open" }),
    choice = add(label, "select", { id: "cut-axis" });
  for (const textContent of ["no", "across x", "across y", "across z"]) add(choice, "option", { textContent });
  const tools = add(footer, "span", { className: "tools", hidden: true });
  const slider = add(tools, "input", { id: "cut-place", type: "range", min: 0, max: 1, step: 0.002, value: 0.5 });
  slider.ariaLabel = "Place of the cutting plane";
  const readout = add(tools, "span");
  add(tools, "button", { textContent: "Flip", onclick: () => redraw((state.cut.sense *= -1)) });
  const move = () => {
    const { min, max } = data.scenes[0].points[state.cut.axis];
    state.cut.place = min + slider.value * (max - min);
    readout.textContent = `${"xyz"[state.cut.axis]} = ${format(state.cut.place, size)}`;
  };
  slider.oninput = () => redraw(move());
  choice.onchange = () => {
    const axis = choice.selectedIndex - 1;
    state.cut = axis < 0 ? null : { axis, sense: frame(state)[2][axis] < 0 ? -1 : 1 };
    tools.hidden = !state.cut;
    if (state.cut) move();
    show(shown);
  };
}

function addMaterials(footer) {
  const choice = add(add(footer, "label", { textContent: "Show" }), "select", { id: "material" });
  add(choice, "option", { textContent: "all materials", value: 0 });
  scenes.forEach(({ name }, value) => name && add(choice, "option", { textContent: name, value }));
  choice.onchange = () => {
    state.material = Number(choice.value);
    show(shown);
  };
}

function addControls(footer) {
  if (scenes.some(scene => scene.name)) addMaterials(footer);
  if (isSolid) addCuttingPlane(footer);
  const hasModes = isMode(data.views[0].id);
  if (hasModes) addAnimationSwitch(footer);
  if (largestMotion > 0) {
    const label = add(footer, "label", { textContent: "Deformation" });
    const value = isSolid || hasModes ? 0.2 : 0,
      slider = add(label, "input", { type: "range", min: 0, max: 1, step: 0.01, value }),
      factor = add(label, "span", { hidden: hasModes });
    const update = () => {
      state.motion = Number(slider.value);
      factor.textContent = `× ${format(magnification())}`;
    };
    slider.oninput = () => redraw(update());
    update();
  }
  const label = add(footer, "label");
  add(label, "input", { type: "checkbox", onchange: event => redraw((state.lines = event.target.checked)) });
  label.append("Cell edges");
  const dragging = isSolid ? "Drag to turn, shift-drag" : "Drag";
  add(footer, "span", {
    textContent: `Click for a face and the value there. ${dragging} to move, scroll to zoom, double-click to reset.`,
  });
  if (scenes.some(scene => scene.thinned))
    add(footer, "span", {
      textContent: "The picture is thinned, and may miss peaks. The VTU file has the full field.",
    });
}

for (const view of data.views)
  view.button = add(document.getElementById("views"), "button", { textContent: view.label, onclick: () => show(view) });
addControls(document.getElementById("controls"));
addEventListener("resize", () => draw(2));
show(data.views.find(view => `#${view.id}` === location.hash) ?? data.views[0]);
