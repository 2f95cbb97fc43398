// The sites and the result, and what is left of a graph at any β.

/**
 * @typedef {{id: string, position: number, shapes: Shape[], box: Box, edges: Edge[], pieces: Piece[]}} Site
 * @typedef {{sites: [Site, Site], points: number[], isContact: boolean, row: Row | null, order: number,
 *   stretch: number, low: number, high: number, start: number, end: number}} Edge It is there up to β = `low`, and gone
 *   from `high` on. Among moving points it is there from the time `start` to `end`. `order` is its place in the file.
 * @typedef {{sites: Site[], shapes: Shape[], box: Box, row: Row}} Piece A cell, a line or a generator.
 * @typedef {Site | Edge | Piece} Thing
 */

/**
 * The data, as `mod.rs` writes them.
 * @typedef {{times: number[], places: number[]}} Run Some fixes of a track, without a gap.
 * @typedef {{dates: {origin: number, ticksASecond: number, hasZone: boolean} | null, tracks: Run[][]}} Motion
 * @typedef {{beta: number, shape: string, open: boolean}} Rule
 * @typedef {{name: string, isNumber: boolean, values: (string | null)[]}} Field
 * @typedef {{count: number, ids: string[] | null, fields: Field[]}} Layer
 * @typedef {{name: string, title: string, inputs: string, explanation: string, command: string[],
 *   notes: {text: string, isWarning: boolean}[]}} About
 * @typedef {{origin: number[], extent: number, grid: number, unit: string | null,
 *   stretch: {size: number[], samplesASide: number, samples: (number | null)[]} | null}} Plane
 * @typedef {{about: About, plane: Plane, layers: Layer[], table: Header | null, rows?: Row[], picture?: string,
 *   graph?: {rule: Rule | null, hasWitnesses: boolean, isDirected: boolean, isSpectrum: boolean}, motion?: Motion,
 *   sites: [number, ...number[][]][][], barriers: [number, ...number[][]][][], edges?: any[][],
 *   pieces?: [number[], any[]?][]}} Data
 */

class Model {
  /** @param {Data} data */
  constructor(data) {
    this.plane = data.plane;
    this.unit = data.plane.unit ? ` ${data.plane.unit}` : "";
    /** The length of one step of the coordinates. */
    this.step = data.plane.extent / data.plane.grid;
    this.isGraph = data.graph !== undefined;
    this.rule = data.graph?.rule ?? null;
    this.isSpectrum = data.graph?.isSpectrum ?? false;
    this.isDirected = data.graph?.isDirected ?? false;
    this.hasWitnesses = data.graph?.hasWitnesses ?? false;
    this.beta = this.rule?.beta ?? 0;
    this.layers = data.layers;
    /** How many sites are of the first layer. */
    this.sources = data.layers[0].count;
    this.table = new Table(data.table ?? { columns: [], shape: "link", crs: null }, data.rows ?? []);

    this.sites = data.sites.map((parts, position) => {
      const [layer, index] = this.placeInLayer(position);
      return Model.toSite(parts, position, layer.ids?.[index] ?? String(index));
    });
    this.barriers = data.barriers.map((parts, position) => Model.toSite(parts, position, String(position)));
    this.pieces = (data.pieces ?? []).map((piece, row) => this.toPiece(piece, this.table.rows[row]));
    const drawn = [...this.sites, ...this.pieces].filter((thing) => thing.shapes.length > 0);
    this.box = boxAround(drawn.map((thing) => thing.box));

    /** @type {Edge[]} */
    this.edges = [];
    /** How many components there are with the first so many edges. @type {number[]} */
    this.components = [];
    // The longest-lived come first, so the graph at any β is a first stretch of them.
    const edges = this.toEdges(data.edges ?? []).sort((a, b) => Number(a.low < b.low) - Number(a.low > b.low));
    this.setEdges(edges, this.sites.length);
  }

  /** @param {Data["sites"][0]} parts @param {number} position @param {string} id @returns {Site} */
  static toSite(parts, position, id) {
    const shapes = parts.map(([filled, ...paths]) => ({ filled: filled === 1, paths }));
    const paths = shapes.flatMap((shape) => shape.paths);
    for (const path of paths) {
      for (let at = 2; at < path.length; at++) path[at] += path[at - 2];
    }
    return { id, position, shapes, box: boxAround(paths), edges: [], pieces: [] };
  }

  /** A path of the input's coordinates on the grid, if those are the plane's. @param {number[]} path */
  onGrid(path) {
    const { origin, extent, grid } = this.plane;
    return path.map((value, at) => Math.round(((value - origin[at % 2]) / extent) * grid));
  }

  /** @param {[number[], any[]?]} piece @param {Row} row @returns {Piece} */
  toPiece([positions, drawn], row) {
    const filled = this.table.shape === "polygons";
    /** @type {any[][]} */
    const lists = filled ? drawn ?? row.at(-1).flat() : [drawn ?? row.at(-1)];
    const paths = lists.map((list) => (drawn ? list.flat() : this.onGrid(list.flat()))).filter((path) => path.length > 0);
    const sites = positions.map((position) => this.sites[position]);
    const piece = { sites, shapes: paths.length > 0 ? [{ filled, paths }] : [], box: boxAround(paths), row };
    sites.forEach((site) => site.pieces.push(piece));
    return piece;
  }

  /** @param {any[][]} lists @returns {Edge[]} */
  toEdges(lists) {
    const [low, high] = [this.table.reader("beta_low"), this.table.reader("beta_high")];
    return lists.map(([source, target, isContact, drawn, stretch, start, end], order) => {
      const row = this.table.shape === "link" ? this.table.rows[order] : null;
      return {
        sites: [this.sites[source], this.sites[target]],
        points: drawn ?? this.onGrid(row?.at(-1).flat()),
        isContact: isContact === 1,
        row,
        order,
        stretch: stretch ?? 1,
        low: low(row) ?? Infinity,
        high: high(row) ?? Infinity,
        start: start ?? -Infinity,
        end: end ?? Infinity,
      };
    });
  }

  /** @param {Edge[]} edges @param {number} siteCount How many sites are there to be joined. */
  setEdges(edges, siteCount) {
    const sets = new DisjointSets(this.sites.length);
    this.sites.forEach((site) => (site.edges = []));
    [this.edges, this.components] = [edges, [siteCount]];
    edges.forEach((edge, position) => {
      this.components.push(this.components[position] - Number(sets.join(edge)));
      edge.sites.forEach((site) => site.edges.push(edge));
    });
  }

  /** The layer of a site, and its position there. @param {number} position @returns {[Layer, number]} */
  placeInLayer(position) {
    return position < this.sources ? [this.layers[0], position] : [this.layers[1], position - this.sources];
  }

  /** "site", "target" or "track". @param {Site} site @returns {string} */
  noun(site) {
    return site.position < this.sources ? "site" : "target";
  }

  /** How many times as long an eastward line is at a point of the map as on the ground. @param {number} x @param {number} y */
  stretchAt(x, y) {
    const { stretch } = this.plane;
    if (!stretch) return 1;
    const last = stretch.samplesASide - 1;
    const [column, row] = [x, y].map((value, axis) => Math.min(Math.max((last * value) / stretch.size[axis] || 0, 0), last));
    /** @type {(place: number, valueAt: (index: number) => number) => number} */
    const between = (place, valueAt) => (1 - (place % 1)) * valueAt(Math.floor(place)) + (place % 1) * valueAt(Math.ceil(place));
    return between(row, (up) => between(column, (across) => stretch.samples[up * (last + 1) + across] ?? 1));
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

  /** The edges at the current β. */
  presentEdges() {
    return this.edges.slice(0, this.edgeCount());
  }

  /** The rows at the current β, in the order of the file. @returns {Row[]} */
  presentRows() {
    if (!this.isSpectrum) return this.table.rows;
    return this.presentEdges().sort((a, b) => a.order - b.order).map((edge) => this.table.rows[edge.order]);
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
    return [...new Set(others)].sort((a, b) => a.position - b.position);
  }

  /**
   * The thing nearest to a point, if any is within reach.
   * @param {number} x @param {number} y @param {number} reach @returns {Thing | null}
   */
  nearest(x, y, reach) {
    /** @type {Box} */
    const around = [x - reach, y - reach, x + reach, y + reach];
    /** @type {Thing | null} */
    let best = null;
    let least = reach;
    /** How far the point is inside a polygon of a site. */
    let depth = 0;
    for (const site of this.sites) {
      if (!meetsBox(site.box, around)) continue;
      for (const { filled, paths } of site.shapes) {
        // A point wins over the edges that end at it.
        let distance = paths.reduce((nearest, path) => Math.min(nearest, distanceToPath(x, y, path)), Infinity);
        if (filled && isInside(x, y, paths)) {
          depth = Math.max(depth, distance);
          distance = Math.min(distance, 0.9 * reach);
        }
        if (paths[0].length === 2) distance -= reach / 2;
        if (distance < least) [best, least] = [site, distance];
      }
    }
    for (const edge of this.edges) {
      if (edge.low < this.beta || depth >= reach) break;
      const { points } = edge;
      const distance = distanceToPath(x, y, points) - (edge.isContact ? reach / 4 : 0);
      if (distance >= least) continue;
      // Within a polygon, an edge wins only near the outline, and not near the centre that it is drawn from.
      const toEnd = Math.min(Math.hypot(points[0] - x, points[1] - y), Math.hypot(points[2] - x, points[3] - y));
      if (toEnd >= 2 * depth) [best, least] = [edge, distance];
    }
    for (const piece of this.pieces) {
      if (piece.shapes.length === 0 || !meetsBox(piece.box, around)) continue;
      const [{ filled, paths }] = piece.shapes;
      if (filled && isInside(x, y, paths)) return piece;
      const distance = filled ? Infinity : distanceToPath(x, y, paths[0]) - (paths[0].length === 2 ? reach / 2 : 0);
      if (distance <= least) [best, least] = [piece, distance];
    }
    return best;
  }
}

/** Union–find on the sites' positions, with path halving. */
class DisjointSets {
  /** @param {number} count */
  constructor(count) {
    this.parents = Array.from({ length: count }, (_, position) => position);
  }

  /** @param {number} position */
  root(position) {
    const { parents } = this;
    while (parents[position] !== position) position = parents[position] = parents[parents[position]];
    return position;
  }

  /** Joins the sets of an edge's sites, and says whether they were two. @param {Edge} edge */
  join(edge) {
    const [a, b] = edge.sites.map((site) => this.root(site.position));
    this.parents[a] = b;
    return a !== b;
  }
}
