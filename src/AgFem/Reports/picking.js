// Tells what lies under a click: the point, the value there, the face, and a [[boundary]] entry that selects it.

// In 2D, a click within this many pixels of the outline picks an edge.
const OUTLINE_REACH = 8;

// The triangle that was drawn at a pixel, as its three points and their weights there.
function triangleAt({ owners, layers, width }, column, row) {
  let index = owners[row * width + column];
  if (!(index >= 0)) return null;
  const layer = layers.findLast(({ first }) => first <= index),
    [x, y] = layer.screen;
  index -= layer.first;
  const corners = [...layer.triangles.slice(3 * index, 3 * index + 3)];
  const areas = corners.map((_, k) => {
    const [a, b] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
    return Math.abs((x[a] - column) * (y[b] - row) - (y[a] - row) * (x[b] - column));
  });
  return { layer, index, corners, weights: areas.map(area => area / (areas[0] + areas[1] + areas[2])) };
}

function segmentAt({ layers: [layer], density }, { outline }, column, row) {
  const [x, y] = layer.screen;
  let [nearest, least] = [null, OUTLINE_REACH * density];
  for (let i = 0; i < outline.length; i += 3) {
    const [a, b] = [outline[i], outline[i + 1]],
      [dx, dy] = [x[b] - x[a], y[b] - y[a]];
    const share = clamp(((column - x[a]) * dx + (row - y[a]) * dy) / (dx * dx + dy * dy), 0, 1);
    const distance = Math.hypot(x[a] + share * dx - column, y[a] + share * dy - row);
    if (distance < least)
      [nearest, least] = [{ layer, index: i / 3, corners: [a, b], weights: [1 - share, share] }, distance];
  }
  return nearest;
}

// Null where the click missed the model. The names are null off the boundary, and empty on a face that has none.
function pickAt({ picture, scene }, offsetX, offsetY) {
  const [column, row] = [offsetX, offsetY].map(offset => Math.round(offset * picture.density));
  const segment = segmentAt(picture, scene, column, row),
    hit = segment ?? triangleAt(picture, column, row);
  if (!hit) return null;
  const at = values => hit.corners.reduce((sum, corner, k) => sum + hit.weights[k] * values[corner], 0);
  const isBoundary = isSolid ? hit.layer === picture.layers[0] : hit === segment,
    face = isBoundary ? scene.faces[hit.index] : -1;
  return {
    scene,
    face,
    names: isBoundary ? (scene.faceNames[face] ?? []) : null,
    point: hit.layer.points.slice(0, data.dimension).map(at),
    value: hit.layer.values && at(hit.layer.values),
  };
}

function showPick(pick, title) {
  const holder = document.getElementById("picked");
  holder.replaceChildren();
  if (!pick) return;

  // The picture holds coordinates to about five digits of the model's size.
  const decimals = clamp(4 - Math.ceil(Math.log10(size)), 0, 100),
    point = `[${pick.point.map(x => Number(x.toFixed(decimals))).join(", ")}]`;
  const line = add(holder, "p");
  if (pick.names?.length) add(line, "b", { id: "face", textContent: pick.names.join(", ") });
  add(line, "span", { id: "point", textContent: `at ${point}` });
  if (pick.value !== undefined) add(line, "span", { id: "value", textContent: `${title}: ${format(pick.value)}` });
  if (!pick.names) return;

  // JSON's strings and lists are TOML's too.
  const on = pick.names.map(name => JSON.stringify(name)).join(", "),
    selection = pick.names.length > 1 ? `on = [${on}]` : on ? `on = ${on}` : `near = ${point}`;
  const textContent = `[[boundary]]\n${selection}\n${data.sampleCondition}\n`,
    entry = add(holder, "pre", { id: "entry", textContent });
  const copy = () => {
    getSelection().selectAllChildren(entry);
    document.execCommand("copy");
  };
  add(holder, "button", { textContent: "Copy", onclick: copy });
}
