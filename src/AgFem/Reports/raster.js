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

// x, y, z: the points in pixels, z towards the eye. The paint has either levels, from 0 to 255 for each point, or
// colours, one for each triangle. Where it has cells, lines are drawn between triangles of different ones.
function rasterise(image, [x, y, z], triangles, paint, isSolid) {
  const { width, height } = image,
    { levels, colours, cells } = paint;
  const pixels = new Uint32Array(image.data.buffer);
  const depths = new Float32Array(pixels.length).fill(-Infinity),
    owners = new Int32Array(pixels.length).fill(-1);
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
    if (nz === 0 || (isSolid && nz > 0)) continue;
    const facing = (-0.2 * nx + 0.35 * ny - 0.915 * nz) / Math.hypot(nx, ny, nz);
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
        if (s < -1e-6 || r < -1e-6 || s + r > 1 + 1e-6 || depth <= depths[pixel]) continue;
        const level = levels && levels[a] + s * (levels[b] - levels[a]) + r * (levels[c] - levels[a]);
        pixels[pixel] = dim(levels ? RAMP[Math.min(Math.max(level | 0, 0), 255)] : colours[t], light);
        depths[pixel] = depth;
        owners[pixel] = t;
      }
    }
  }
  fillPinholes(pixels, depths, owners, width);
  if (!cells && !isSolid) return;

  // A jump in depth is a silhouette.
  const jump = 0.015 * Math.max(width, height);
  const parts = (p, q) =>
    (isSolid && Math.abs(depths[p] - depths[q]) > jump) ||
    (cells && owners[q] >= 0 && cells[owners[p]] !== cells[owners[q]]);
  for (let pixel = 0; pixel < pixels.length - width; pixel++) {
    if (owners[pixel] >= 0 && (parts(pixel, pixel + 1) || parts(pixel, pixel + width)))
      pixels[pixel] = dim(pixels[pixel], 120);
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
