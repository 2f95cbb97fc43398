// Plane geometry for drawing and pointing. None of it decides an edge.

/**
 * @typedef {[left: number, bottom: number, right: number, top: number]} Box
 * @typedef {{filled: boolean, paths: number[][]}} Shape Each path is x, y, x, y and so on.
 */

/** @param {number[][]} paths @returns {Box} */
function boxAround(paths) {
  /** @type {Box} */
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    path.forEach((value, at) => {
      box[at % 2] = Math.min(box[at % 2], value);
      box[2 + (at % 2)] = Math.max(box[2 + (at % 2)], value);
    });
  }
  return box;
}

/** Whether a box, or the one around a line's two ends, meets another. @param {number[]} ends @param {Box} box */
function meetsBox(ends, box) {
  return Math.max(ends[0], ends[2]) >= box[0] && Math.min(ends[0], ends[2]) <= box[2]
    && Math.max(ends[1], ends[3]) >= box[1] && Math.min(ends[1], ends[3]) <= box[3];
}

/** @param {number} x @param {number} y @param {number[]} path */
function distanceToPath(x, y, path) {
  let least = (path[0] - x) ** 2 + (path[1] - y) ** 2;
  for (let at = 2; at < path.length; at += 2) {
    const wayX = path[at] - path[at - 2], wayY = path[at + 1] - path[at - 1];
    const toX = x - path[at - 2], toY = y - path[at - 1];
    const t = Math.min(1, Math.max(0, (toX * wayX + toY * wayY) / (wayX * wayX + wayY * wayY) || 0));
    least = Math.min(least, (toX - t * wayX) ** 2 + (toY - t * wayY) ** 2);
  }
  return Math.sqrt(least);
}

/** By the even-odd rule. @param {number} x @param {number} y @param {number[][]} rings */
function isInside(x, y, rings) {
  let inside = false;
  for (const ring of rings) {
    for (let at = 2; at < ring.length; at += 2) {
      const [x0, y0, x1, y1] = ring.slice(at - 2, at + 2);
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside;
    }
  }
  return inside;
}

/**
 * The outline of the neighbourhood of two generators, as one closed path.
 * @param {number[]} generators @param {number} beta @param {string} shape
 */
function neighbourhood([x1, y1, x2, y2], beta, shape) {
  // The segment and the strip look as the thinnest lens and the longest lune do.
  beta = Math.min(Math.max(beta, 1e-6), 1e6);
  const STEPS = 256;
  // With the generators at (±1, 0): one arc's centre, radius, middle direction and half angle.
  const [centreX, centreY, radius, middle, half] =
    beta < 1 ? [0, -Math.sqrt(1 - beta * beta) / beta, 1 / beta, Math.PI / 2, Math.asin(beta)]
    : shape === "lune" ? [1 - beta, 0, beta, 0, Math.atan2(Math.sqrt(2 * beta - 1), beta - 1)]
    : [0, Math.sqrt(beta * beta - 1), beta, Math.PI / 2, Math.PI - Math.asin(1 / beta)];
  const [armX, armY] = [(x2 - x1) / 2, (y2 - y1) / 2];
  const path = [];
  for (const side of [1, -1]) {
    for (let step = 0; step <= STEPS; step++) {
      const angle = middle + half * ((2 * step) / STEPS - 1);
      const along = 1 + side * (centreX + radius * Math.cos(angle));
      const across = side * (centreY + radius * Math.sin(angle));
      path.push(x1 + armX * along - armY * across, y1 + armY * along + armX * across);
    }
  }
  return path;
}
