"use strict";
// Draws triangles into an ImageData with a depth buffer. WebGL is often missing on remote desktops and servers.

const RAMP_STOPS = [
  [62, 84, 200],
  [58, 146, 245],
  [38, 204, 220],
  [66, 240, 146],
  [166, 248, 66],
  [240, 208, 58],
  [251, 138, 38],
  [222, 66, 12],
  [160, 14, 6],
];

// A colour as the bytes of a pixel, read as one little-endian number.
const pack = ([r, g, b]) => r | (g << 8) | (b << 16);

const RAMP = Uint32Array.from({ length: 256 }, (_, level) => {
  const at = (level / 255) * (RAMP_STOPS.length - 1),
    stop = Math.min(Math.floor(at), RAMP_STOPS.length - 2);
  return pack(RAMP_STOPS[stop].map((low, k) => low + (at - stop) * (RAMP_STOPS[stop + 1][k] - low)));
});

// Scales a colour by light / 256, and makes it opaque.
const dim = (colour, light) =>
  0xff000000 | ((((colour & 0xff00ff) * light) >>> 8) & 0xff00ff) | ((((colour & 0xff00) * light) >>> 8) & 0xff00);

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// What owns a pixel, in place of a triangle. Where the surface is seen from inside, the cutting plane has opened it.
const NOTHING = -1,
  OPENED = -2;
const OPENED_COLOUR = 0xffb4aaa0;

// Draws the surface, and then the section if there is one. A layer has triangles, and their points on the screen, in
// pixels and with z towards the eye. It has either levels, from 0 to 255 for each point, or colours, one for each
// triangle. Where it has cells, lines are drawn between triangles of different ones. Where it has heights, only what
// is not above 0 is drawn. Returns the triangle of each pixel; those of a layer are counted from its `first`.
function rasterise(image, [surface, section], isSolid) {
  const { width, height } = image,
    pixels = new Uint32Array(image.data.buffer);
  const depths = new Float32Array(pixels.length).fill(-Infinity),
    owners = new Int32Array(pixels.length).fill(NOTHING),
    target = { width, height, pixels, depths, owners };
  fill(target, surface, isSolid, null);
  fillPinholes(pixels, depths, owners, width);
  if (section) fill(target, section, isSolid, owners.slice());

  // A jump in depth is a silhouette.
  const jump = 0.015 * Math.max(width, height),
    isSection = owner => owner >= section?.first;
  const cellOf = owner => (isSection(owner) ? -1 - section.cells[owner - section.first] : surface.cells[owner]);
  const parts = (p, q) =>
    (isSolid && Math.abs(depths[p] - depths[q]) > jump) ||
    (owners[q] >= 0 && isSection(owners[p]) !== isSection(owners[q])) ||
    (surface.cells && owners[q] >= 0 && cellOf(owners[p]) !== cellOf(owners[q]));
  for (let pixel = 0; (isSolid || surface.cells) && pixel < pixels.length - width; pixel++) {
    if (owners[pixel] >= 0 && (parts(pixel, pixel + 1) || parts(pixel, pixel + width)))
      pixels[pixel] = dim(pixels[pixel], 120);
  }
  return owners;
}

// With a stencil, which is the owners before this layer, it draws only where the part is opened.
function fill({ width, height, pixels, depths, owners }, layer, isSolid, stencil) {
  const { triangles, levels, colours, heights, first } = layer,
    [x, y, z] = layer.screen;
  for (let t = 0; t < triangles.length / 3; t++) {
    const a = triangles[3 * t],
      b = triangles[3 * t + 1],
      c = triangles[3 * t + 2];
    const ux = x[b] - x[a],
      uy = y[b] - y[a],
      uz = z[b] - z[a],
      vx = x[c] - x[a],
      vy = y[c] - y[a],
      vz = z[c] - z[a];
    const nx = uy * vz - uz * vy,
      ny = uz * vx - ux * vz,
      nz = ux * vy - uy * vx;
    const isBack = isSolid && !stencil && nz > 0;
    if (nz === 0 || (heights ? Math.min(heights[a], heights[b], heights[c]) > 0 : isBack)) continue;
    const facing = (Math.sign(nz) * (0.2 * nx - 0.35 * ny + 0.915 * nz)) / Math.hypot(nx, ny, nz);
    const light = isSolid ? Math.round(170 + 86 * facing) : 256;
    const left = Math.max(Math.ceil(Math.min(x[a], x[b], x[c])), 0),
      right = Math.min(Math.max(x[a], x[b], x[c]), width - 1);
    const top = Math.max(Math.ceil(Math.min(y[a], y[b], y[c])), 0),
      bottom = Math.min(Math.max(y[a], y[b], y[c]), height - 1);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const dx = column - x[a],
          dy = row - y[a],
          s = (dx * vy - dy * vx) / nz,
          r = (ux * dy - uy * dx) / nz;
        const depth = z[a] + s * uz + r * vz,
          pixel = row * width + column;
        if (s < -1e-6 || r < -1e-6 || s + r > 1 + 1e-6) continue;
        if (stencil ? stencil[pixel] !== OPENED : depth <= depths[pixel]) continue;
        if (heights && heights[a] + s * (heights[b] - heights[a]) + r * (heights[c] - heights[a]) > 0) continue;
        const level = levels && levels[a] + s * (levels[b] - levels[a]) + r * (levels[c] - levels[a]);
        pixels[pixel] = isBack ? OPENED_COLOUR : dim(levels ? RAMP[clamp(level | 0, 0, 255)] : colours[t], light);
        depths[pixel] = depth;
        owners[pixel] = isBack ? OPENED : first + t;
      }
    }
  }
}

// Stripes the pixels of some triangles, which leaves their colours to be read.
function hatch(image, owners, isMarked, spacing) {
  const pixels = new Uint32Array(image.data.buffer);
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    const diagonal = (pixel % image.width) + Math.floor(pixel / image.width);
    if (diagonal % spacing < spacing / 4 && isMarked(owners[pixel])) pixels[pixel] = dim(pixels[pixel], 110);
  }
}

// Cells are trimmed one by one, so hairline cracks can open between them.
function fillPinholes(pixels, depths, owners, width) {
  for (let pixel = width; pixel < pixels.length - width; pixel++) {
    for (let step = 1; step <= width; step += Math.max(width - 1, 1)) {
      const before = pixel - step,
        after = pixel + step;
      if (depths[pixel] + 4 < Math.min(depths[before], depths[after])) {
        pixels[pixel] = pixels[before];
        depths[pixel] = depths[before];
        owners[pixel] = owners[before];
      }
    }
  }
}
