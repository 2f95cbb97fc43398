// Which sites end an edge of a spectrum. Its witness holds up to `beta_low`, so they are those that are about to enter
// that witness's neighbourhood there. This only names them: the bracket was found exactly.
//
// All is reckoned with the two generators at (−1, 0) and (1, 0).

/** A site that shares a generator's point does not block by that. So this much is left out at either end of the lune. */
const NEAR_GENERATOR = 1e-7;
/** How far outside the bracket a site's β may seem to be, as a part of it, since the drawn coordinates are rounded. */
const BRACKET_SLACK = 1e-4;
/** Each step of the search along a segment leaves two thirds of it. */
const SEARCH_STEPS = 64;

/** The least β whose neighbourhood holds a point. @param {number} x @param {number} y @param {string} shape */
function betaOfPoint(x, y, shape) {
  const sine = (2 * Math.abs(y)) / (Math.hypot(x - 1, y) * Math.hypot(x + 1, y));
  if (x * x + y * y < 1) return sine;
  if (shape === "circle") return 1 / sine || Infinity;
  const gap = 1 - Math.abs(x);
  return gap > 0 ? (gap * gap + y * y) / (2 * gap) : Infinity;
}

/** The least β whose neighbourhood meets a segment. @param {number[]} ends @param {string} shape */
function betaOfSegment([x1, y1, x2, y2], shape) {
  const betaAt = (/** @type {number} */ t) => betaOfPoint(x1 + t * (x2 - x1), y1 + t * (y2 - y1), shape);
  // Within the strip, and on either side of the axis, the neighbourhoods are convex and nested. So between these cuts β
  // falls and then rises, and a ternary search finds its least.
  const edge = 1 - NEAR_GENERATOR;
  const cuts = [(-edge - x1) / (x2 - x1), (edge - x1) / (x2 - x1), y1 / (y1 - y2)].filter((t) => 0 < t && t < 1);
  const stops = [0, ...cuts.sort((a, b) => a - b), 1];
  let least = Infinity;
  for (let stop = 1; stop < stops.length; stop++) {
    let [from, to] = [stops[stop - 1], stops[stop]];
    if (shape === "lune" && Math.abs(x1 + ((from + to) / 2) * (x2 - x1)) > edge) continue;
    for (let step = 0; step < SEARCH_STEPS; step++) {
      const [early, late] = [(2 * from + to) / 3, (from + 2 * to) / 3];
      if (betaAt(early) < betaAt(late)) to = late;
      else from = early;
    }
    least = Math.min(least, betaAt(from));
  }
  return least;
}

/**
 * The sites and the barriers that enter the neighbourhood of an edge's witness within the edge's bracket.
 * @param {Model} model @param {Edge} edge @returns {{sites: Site[], barriers: Site[]}}
 */
function blockersOf(model, edge) {
  const { rule } = model;
  if (!rule || !model.hasWitnesses || edge.low === Infinity) return { sites: [], barriers: [] };
  const [x1, y1, x2, y2] = edge.points;
  const [armX, armY] = [(x2 - x1) / 2, (y2 - y1) / 2];
  const squared = armX * armX + armY * armY;
  /** @param {number} x @param {number} y */
  const placed = (x, y) => [((x - x1) * armX + (y - y1) * armY) / squared - 1, ((y - y1) * armX - (x - x1) * armY) / squared];

  const [least, most] = [edge.low * (1 - BRACKET_SLACK), edge.high * (1 + BRACKET_SLACK)];
  // The outline has straight sides, so that of a larger β is needed to hold the neighbourhood.
  const box = boxAround([neighbourhood(edge.points, 1.01 * most, rule.shape)]);
  const enters = (/** @type {Site} */ site) => {
    if (!meetsBox(site.box, box) || edge.sites.includes(site)) return false;
    for (const path of site.shapes.flatMap((shape) => shape.paths)) {
      for (let at = 0; at === 0 || at + 2 < path.length; at += 2) {
        const ends = [path[at], path[at + 1], path[at + 2] ?? path[at], path[at + 3] ?? path[at + 1]];
        if (!meetsBox(ends, box)) continue;
        const beta = betaOfSegment([...placed(ends[0], ends[1]), ...placed(ends[2], ends[3])], rule.shape);
        if (least <= beta && beta <= most) return true;
      }
    }
    return false;
  };
  return { sites: model.sites.filter(enters), barriers: model.barriers.filter(enters) };
}
