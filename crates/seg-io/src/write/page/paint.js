// Drawing sites and edges on a canvas.

/** @typedef {{x: number, y: number, scale: number}} View The point in the middle, and pixels for a unit. */

class Painter {
  /**
   * Clears a canvas of this size in CSS pixels, to draw a view on it.
   * @param {HTMLCanvasElement} canvas @param {number} width @param {number} height @param {View} view
   */
  constructor(canvas, width, height, view) {
    const ratio = Math.min(devicePixelRatio, 2);
    const [columns, rows] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== columns || canvas.height !== rows) [canvas.width, canvas.height] = [columns, rows];
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.context.clearRect(0, 0, width, height);
    this.context.lineJoin = "bevel";
    this.style = getComputedStyle(canvas);
    this.scale = view.scale;
    const [halfX, halfY] = [width / 2 / view.scale, height / 2 / view.scale];
    /** @type {Box} */
    this.box = [view.x - halfX, view.y - halfY, view.x + halfX, view.y + halfY];
  }

  /** Takes up a colour of the style sheet. @param {string} name @param {number} width */
  pen(name, width = 1, opacity = 1) {
    const { context } = this;
    context.strokeStyle = context.fillStyle = this.style.getPropertyValue(`--${name}`);
    [context.lineWidth, context.globalAlpha] = [width, opacity];
    return this;
  }

  /** Whether a box, or the one around a line between two points, may be in view. @param {number[]} ends */
  shows(ends) {
    const { box } = this;
    return Math.max(ends[0], ends[2]) >= box[0] && Math.min(ends[0], ends[2]) <= box[2]
      && Math.max(ends[1], ends[3]) >= box[1] && Math.min(ends[1], ends[3]) <= box[3];
  }

  /** Adds a path, without the vertices that are within a pixel of the last. @param {number[]} path */
  trace(path) {
    const { context, scale } = this;
    const left = this.box[0], top = this.box[3];
    let lastX = (path[0] - left) * scale, lastY = (top - path[1]) * scale;
    context.moveTo(lastX, lastY);
    for (let at = 2; at < path.length; at += 2) {
      const x = (path[at] - left) * scale, y = (top - path[at + 1]) * scale;
      if (at + 2 === path.length || Math.abs(x - lastX) + Math.abs(y - lastY) > 1) {
        context.lineTo((lastX = x), (lastY = y));
      }
    }
  }

  /**
   * Draws many things a few at a time, since one huge path is slow.
   * @template T @param {T[]} items @param {(item: T) => void} add @param {"stroke" | "fill"} finish
   */
  batch(items, add, finish) {
    for (let start = 0; start < items.length; start += 64) {
      this.context.beginPath();
      items.slice(start, start + 64).forEach(add);
      this.context[finish]();
    }
  }

  /** @param {number[][]} paths */
  lines(paths) {
    this.batch(paths, (path) => this.trace(path), "stroke");
  }

  /** A dot at the start of each path. @param {number[][]} paths @param {number} radius */
  dots(paths, radius) {
    const add = (/** @type {number[]} */ path) => {
      const x = (path[0] - this.box[0]) * this.scale, y = (this.box[3] - path[1]) * this.scale;
      if (radius < 1.2) return this.context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    };
    this.batch(paths, add, "fill");
  }

  /** @param {number[][]} rings */
  area(rings) {
    this.context.beginPath();
    rings.forEach((ring) => this.trace(ring));
    this.context.fill("evenodd");
  }

  /** @param {Site[]} sites */
  insides(sites) {
    for (const site of sites) site.shapes.forEach((shape) => shape.filled && this.area(shape.paths));
  }

  /** @param {Site[]} sites @param {number} radius That of a point. */
  outlines(sites, radius) {
    const paths = sites.flatMap((site) => site.shapes.flatMap((shape) => shape.paths));
    this.lines(paths.filter((path) => path.length > 2));
    this.dots(paths.filter((path) => path.length === 2), radius);
  }

  /** @param {Edge[]} edges @param {number} width @param {number} radius That of a contact. */
  edges(edges, width, radius) {
    const contacts = edges.filter((edge) => edge.isContact).map((edge) => edge.points);
    const isDot = (/** @type {number[]} */ line) => line[0] === line[2] && line[1] === line[3];
    this.pen("accent", width).dots(contacts.filter(isDot), radius);
    this.lines(contacts.filter((line) => !isDot(line)));
    this.pen("edge", width).lines(edges.filter((edge) => !edge.isContact).map((edge) => edge.points));
  }
}
