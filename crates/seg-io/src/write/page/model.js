// The sites and edges, and what is left of the graph at any β.

/**
 * @typedef {[left: number, bottom: number, right: number, top: number]} Box
 * @typedef {{filled: boolean, paths: number[][]}} Shape Each path is x, y, x, y and so on.
 * @typedef {{id: string, position: number, shapes: Shape[], box: Box, edges: Edge[]}} Site
 * @typedef {{sites: [Site, Site], points: number[], distance: number | null, isContact: boolean,
 *   border: number | null, low: number, high: number, start: number, end: number}} Edge It is there up to β = `low`,
 *   and gone from `high` on. Among moving points it is there from the time `start` to `end`.
 * @typedef {{times: number[], places: number[]}} Run Some fixes of a track, without a gap.
 * @typedef {{dates: {origin: number, ticksASecond: number, hasZone: boolean} | null, tracks: Run[][]}} Motion
 * @typedef {{beta: number, shape: string, open: boolean}} Rule
 * @typedef {{name: string, unit: string, rule: Rule | null, isSpectrum: boolean, ids: string[] | null,
 *   step: number, caption: string | null, hasWitnesses: boolean, sources: number, motion?: Motion,
 *   sites: [number, ...number[][]][][], barriers: [number, ...number[][]][][], edges: (number | null)[][]}} Data As `mod.rs` writes it.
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

class Model {
  /** @param {Data} data */
  constructor(data) {
    this.rule = data.rule;
    this.isSpectrum = data.isSpectrum;
    this.unit = data.unit;
    this.beta = data.rule?.beta ?? 0;
    /** The length of one step of the coordinates. */
    this.step = data.step;
    this.hasWitnesses = data.hasWitnesses;
    /** How many sites are of the first layer. */
    this.sources = data.sources;
    /** @param {Data["sites"][0]} parts @param {number} position @returns {Site} */
    const toSite = (parts, position) => {
      const shapes = parts.map(([filled, ...paths]) => ({ filled: filled === 1, paths }));
      const paths = shapes.flatMap((shape) => shape.paths);
      for (const path of paths) {
        for (let at = 2; at < path.length; at++) path[at] += path[at - 2];
      }
      return { id: data.ids?.[position] ?? String(position), position, shapes, box: boxAround(paths), edges: [] };
    };
    this.sites = data.sites.map(toSite);
    this.barriers = data.barriers.map(toSite);
    this.box = boxAround(this.sites.filter((site) => site.shapes.length > 0).map((site) => site.box));

    // The longest-lived come first, so the graph at any β is a first stretch of them.
    const lifetime = (/** @type {(number | null)[]} */ row) => row[8] ?? Number.MAX_VALUE;
    const rows = data.edges.sort((a, b) => lifetime(b) - lifetime(a));
    /** @type {Edge[]} */
    this.edges = [];
    /** How many components there are with the first so many edges. @type {number[]} */
    this.components = [];
    this.setEdges(rows.map((row) => this.toEdge(row)), this.sites.length);
  }

  /** @param {Data["edges"][0]} row @returns {Edge} */
  toEdge(row) {
    const [source, target, isContact, ...points] = row.slice(0, 7).map(Number);
    return {
      sites: [this.sites[source], this.sites[target]],
      points,
      isContact: isContact === 1,
      distance: row[7],
      border: row[10],
      low: row[8] ?? Infinity,
      high: row[9] ?? Infinity,
      start: row[11] ?? -Infinity,
      end: row[12] ?? Infinity,
    };
  }

  /** @param {Edge[]} edges @param {number} siteCount How many sites are there to be joined. */
  setEdges(edges, siteCount) {
    const parents = this.sites.map((_, position) => position);
    const root = (/** @type {number} */ site) => {
      while (parents[site] !== site) site = parents[site] = parents[parents[site]];
      return site;
    };
    this.sites.forEach((site) => (site.edges = []));
    [this.edges, this.components] = [edges, [siteCount]];
    edges.forEach((edge, position) => {
      const [a, b] = edge.sites.map((site) => root(site.position));
      parents[a] = b;
      this.components.push(this.components[position] - Number(a !== b));
      edge.sites.forEach((site) => site.edges.push(edge));
    });
  }

  /** The paths that a site moves along. @param {Site} _site @returns {number[][]} */
  trail(_site) {
    return [];
  }

  /** How many edges there are at a β. @param {number} beta */
  edgeCount(beta = this.beta) {
    let [present, most] = [0, this.edges.length];
    while (present < most) {
      const middle = (present + most) >>> 1;
      if (beta <= this.edges[middle].low) present = middle + 1;
      else most = middle;
    }
    return present;
  }

  /** How many brackets have the current β strictly inside. */
  undecidedCount() {
    return this.edges.reduce((count, { low, high }) => count + Number(low < this.beta && this.beta < high), 0);
  }

  /** A site's edges at the current β. @param {Site} site */
  edgesOf(site) {
    return site.edges.filter((edge) => this.beta <= edge.low);
  }

  /** @param {Site} site */
  neighbours(site) {
    const others = this.edgesOf(site).map(({ sites }) => (sites[0] === site ? sites[1] : sites[0]));
    return others.sort((a, b) => a.position - b.position);
  }

  /**
   * The site or edge nearest to a point, if any is within reach.
   * @param {number} x @param {number} y @param {number} reach @returns {Site | Edge | null}
   */
  nearest(x, y, reach) {
    /** @type {Site | Edge | null} */
    let best = null;
    let least = reach;
    for (const site of this.sites) {
      const { box } = site;
      if (x < box[0] - reach || y < box[1] - reach || x > box[2] + reach || y > box[3] + reach) continue;
      for (const { filled, paths } of site.shapes) {
        // A point wins over the edges that end at it, and an edge over the polygon that it crosses.
        let distance = paths.reduce((nearest, path) => Math.min(nearest, distanceToPath(x, y, path)), Infinity);
        if (filled && isInside(x, y, paths)) distance = Math.min(distance, 0.9 * reach);
        if (paths[0].length === 2) distance -= reach / 2;
        if (distance < least) [best, least] = [site, distance];
      }
    }
    for (const edge of this.edges) {
      if (edge.low < this.beta) break;
      const distance = distanceToPath(x, y, edge.points) - (edge.isContact ? reach / 4 : 0);
      if (distance < least) [best, least] = [edge, distance];
    }
    return best;
  }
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
