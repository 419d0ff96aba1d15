// Makes the face that a cutting plane opens, from boxes that each hold a lattice of samples.

// The boxes are drawn this much larger, since those of curved cuts can fall just short of the surface.
const BOX_OVERHANG = 0.03;

function unpackInterior({ count, side, min, max, fields, roles }) {
  const arrays = new Map();
  const field = name => {
    if (fields[name] && !arrays.has(name)) arrays.set(name, reals(fields[name], count * side ** 3));
    return arrays.get(name);
  };
  return {
    count,
    side,
    min: min.map(axis => reals(axis, count)),
    max: max.map(axis => reals(axis, count)),
    roles: unpack(roles, Uint8Array),
    fields,
    field,
  };
}

// The boxes that the plane meets, as triangles. They reach past the surface, and are only drawn within its outline.
function sliceOf(interior, axis, place, shows) {
  const { side, min, max } = interior,
    [u, v] = [(axis + 1) % 3, (axis + 2) % 3],
    pieces = Math.max(side - 1, 1);
  const sources = [shows, ..."xyz"].map(interior.field),
    targets = sources.map(source => source && []);
  const slice = { points: [[], [], []], triangles: [], cells: [], values: targets[0] };
  slice.motion = targets[1] && targets.slice(1);

  for (let box = 0; box < interior.count; box++) {
    const share = (place - min[axis][box]) / (max[axis][box] - min[axis][box]);
    if (!(share >= -BOX_OVERHANG && share <= 1 + BOX_OVERHANG)) continue;
    const depth = clamp(share, 0, 1) * (side - 1),
      below = Math.floor(depth),
      above = Math.ceil(depth);
    const overhang = step => (step === 0 ? -BOX_OVERHANG : step === pieces ? BOX_OVERHANG : 0),
      along = (k, step) => min[k][box] + (max[k][box] - min[k][box]) * (step / pieces + overhang(step));
    for (let j = 0; j <= pieces; j++) {
      for (let i = 0; i <= pieces; i++) {
        const point = slice.points[axis].push(place) - 1;
        slice.points[u].push(along(u, i));
        slice.points[v].push(along(v, j));
        const first = box * side ** 3 + (side > 1 ? i * side ** u + j * side ** v : 0);
        sources.forEach((source, k) => {
          if (!source) return;
          const low = source[first + below * side ** axis];
          targets[k].push(low + (depth - below) * (source[first + above * side ** axis] - low));
        });
        if (i === 0 || j === 0) continue;
        const lower = point - pieces - 1;
        slice.triangles.push(lower - 1, lower, point, lower - 1, point, point - 1);
        slice.cells.push(box, box);
      }
    }
  }
  return { ...slice, count: slice.points[0].length };
}
