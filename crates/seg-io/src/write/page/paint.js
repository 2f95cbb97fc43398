// Drawing sites and edges on a canvas.

/** @typedef {{x: number, y: number, scale: number}} View The point in the middle, and pixels for a unit. */

/** In pixels: the length of an arrow's head, and how far its tip is short of the edge's end. */
const ARROW = 7;
const ARROW_GAP = 4;

/** Whether a line has no length. @param {number[]} line */
function isDot(line) {
  return line[0] === line[2] && line[1] === line[3];
}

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

  /** Takes up a colour of the style sheet, or one that is spelt out. @param {string} name @param {number} width */
  pen(name, width = 1, opacity = 1) {
    const { context } = this;
    context.strokeStyle = context.fillStyle = name.startsWith("#") ? name : this.style.getPropertyValue(`--${name}`);
    [context.lineWidth, context.globalAlpha] = [width, opacity];
    return this;
  }

  /** Whether a box, or the one around a line between two points, may be in view. @param {number[]} ends */
  shows(ends) {
    return meetsBox(ends, this.box);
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

  /** @param {{shapes: Shape[]}[]} sites */
  insides(sites) {
    for (const site of sites) site.shapes.forEach((shape) => shape.filled && this.area(shape.paths));
  }

  /** @param {{shapes: Shape[]}[]} sites @param {number} radius That of a point. */
  outlines(sites, radius) {
    const paths = sites.flatMap((site) => site.shapes.flatMap((shape) => shape.paths));
    this.lines(paths.filter((path) => path.length > 2));
    this.dots(paths.filter((path) => path.length === 2), radius);
  }

  /** @param {Edge[]} edges @param {number} width @param {number} radius That of a contact. */
  edges(edges, width, radius) {
    const contacts = edges.filter((edge) => edge.isContact).map((edge) => edge.points);
    this.pen("accent", width).dots(contacts.filter(isDot), radius);
    this.lines(contacts.filter((line) => !isDot(line)));
    this.pen("edge", width).lines(edges.filter((edge) => !edge.isContact).map((edge) => edge.points));
  }

  /** Heads for the edges that are long enough to bear one. @param {Edge[]} edges */
  arrows(edges) {
    const heads = [];
    for (const { points: [x1, y1, x2, y2], isContact } of edges) {
      const pixels = Math.hypot(x2 - x1, y2 - y1) * this.scale;
      if (isContact || pixels < 2 * ARROW) continue;
      const [backX, backY] = [(x1 - x2) / pixels, (y1 - y2) / pixels];
      /** @param {number} back @param {number} aside */
      const corner = (back, aside) => [x2 + back * backX - aside * backY, y2 + back * backY + aside * backX];
      heads.push([...corner(ARROW_GAP + ARROW, ARROW / 2), ...corner(ARROW_GAP, 0), ...corner(ARROW_GAP + ARROW, -ARROW / 2)]);
    }
    this.pen("edge").batch(heads, (head) => this.trace(head), "fill");
  }
}
