// The map: its view, its three layers, and the gestures that move it.

/** How far the drawn sheet reaches beyond the map on each side, as a part of its size. */
const OVERHANG = 0.25;
/** A sheet that takes longer to draw, in milliseconds, is moved as a picture until the view rests. */
const QUICK = 6;
const REST = 140;
/** In pixels: how near the pointer must be to a thing, and how far it moves before that is a drag. */
const REACH = 9;
const SLACK = 4;
/** The most pixels of the scale bar. */
const BAR = 140;

/** @template {Element} [T=HTMLElement] @param {string} id @returns {T} */
function byId(id) {
  return /** @type {T} */ (document.querySelector(`#${id}`));
}

/** @template T @param {T[]} items @param {(item: T) => string} keyOf */
function groupedBy(items, keyOf) {
  /** @type {Map<string, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

class MapView {
  /** @param {Model} model @param {() => void} moved */
  constructor(model, moved) {
    this.model = model;
    this.moved = moved;
    this.element = byId("map");
    this.width = this.element.clientWidth || 1;
    this.height = this.element.clientHeight || 1;
    /** @type {View} */
    this.view = { x: 0, y: 0, scale: 1 };
    /** The view that the sheet shows. */
    this.drawn = this.view;
    /** Whether the view follows the size of the window. */
    this.isFitted = true;
    /** @type {Thing | null} */
    this.focus = null;
    /** What ends the edge in focus. @type {ReturnType<typeof blockersOf>} */
    this.blockers = { sites: [], barriers: [] };
    /** @type {Colouring | null} */
    this.colouring = null;
    /** What to draw again with the next frame. */
    this.stale = { sites: true, edges: true };
    /** From 0 for a crowded view to 1 for an empty one. Lines get heavier with it. */
    this.room = 1;
    this.isSlow = model.sites.length > 2000;
    this.frame = this.timer = 0;

    new ResizeObserver(() => {
      [this.width, this.height] = [this.element.clientWidth || 1, this.element.clientHeight || 1];
      if (this.isFitted) this.fit();
      this.redraw();
    }).observe(this.element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  /** The view that just holds a box. @param {Box} box @returns {View} */
  framing([left, bottom, right, top]) {
    if (left > right) return { x: 0, y: 0, scale: 1 };
    const scale = 0.92 * Math.min(this.width / (right - left), this.height / (top - bottom));
    return { x: (left + right) / 2, y: (bottom + top) / 2, scale: Math.min(scale, 1) };
  }

  fit() {
    this.move(this.framing(this.model.box));
    this.isFitted = true;
  }

  /** The middle of the view and its shorter side, which suit any screen. It is empty while the map is fitted. */
  viewAsText() {
    const { x, y, scale } = this.view;
    return this.isFitted ? "" : [x, y, Math.min(this.width, this.height) / scale].map(Math.round).join("_");
  }

  /** @param {string} text As `viewAsText` gives it. */
  restoreView(text) {
    const [x, y, side] = text.split("_").map(Number);
    if (![x, y, side].every(Number.isFinite) || side <= 0) return this.fit();
    this.move({ x, y, scale: Math.min(Math.min(this.width, this.height) / side, 1) });
  }

  /** Goes to a site, with its edges or its cells around it. @param {Site} site */
  visit(site) {
    if (site.shapes.length === 0) return;
    const around = site.edges.flatMap((edge) => (edge.isContact ? edge.sites.map((end) => end.box) : [edge.points]));
    const view = this.framing(boxAround([site.box, ...around, ...site.pieces.flatMap((piece) => (piece.shapes.length > 0 ? [piece.box] : []))]));
    this.move({ ...view, scale: Math.max(view.scale / 2, this.framing(this.model.box).scale) });
  }

  /** @param {number} right @param {number} down In pixels. */
  pan(right, down) {
    const { x, y, scale } = this.view;
    this.move({ x: x - right / scale, y: y + down / scale, scale });
  }

  /** Zooms around a pixel, but not past the grid of the coordinates. @param {number} factor */
  zoom(factor, column = this.width / 2, row = this.height / 2) {
    const [x, y] = this.place(column, row);
    const scale = Math.min(Math.max(this.view.scale * factor, this.framing(this.model.box).scale / 8), 1);
    this.move({ x: x - (column - this.width / 2) / scale, y: y + (row - this.height / 2) / scale, scale });
  }

  /** The point at a pixel. @param {number} column @param {number} row */
  place(column, row) {
    const { x, y, scale } = this.view;
    return [x + (column - this.width / 2) / scale, y - (row - this.height / 2) / scale];
  }

  /** @param {View} view */
  move(view) {
    [this.view, this.isFitted] = [view, false];
    this.moved();
    clearTimeout(this.timer);
    if (!this.isSlow) return this.redraw();
    this.timer = setTimeout(() => this.redraw(), REST);
    this.redraw({});
  }

  /** Draws the focus with the next frame, and these layers too. @param {{sites?: boolean, edges?: boolean}} layers */
  redraw(layers = { sites: true, edges: true }) {
    Object.assign(this.stale, layers);
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.stale.sites) this.drawSites();
      if (this.stale.edges) this.drawEdges();
      this.stale = { sites: false, edges: false };
      this.placeSheet();
      this.drawScale();
      this.drawFocus();
    });
  }

  /** @param {string} id */
  sheetPainter(id) {
    const size = 1 + 2 * OVERHANG;
    return new Painter(byId(id), this.width * size, this.height * size, this.drawn);
  }

  placeSheet() {
    const { view, drawn } = this;
    const [size, factor] = [1 + 2 * OVERHANG, view.scale / drawn.scale];
    const left = (this.width * (1 - size * factor)) / 2 + (drawn.x - view.x) * view.scale;
    const top = (this.height * (1 - size * factor)) / 2 - (drawn.y - view.y) * view.scale;
    const { style } = byId("sheet");
    style.width = style.height = `${100 * size}%`;
    style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px) scale(${factor})`;
  }

  /** A bar of 1, 2 or 5 times a power of ten, on the ground in the middle of the view. */
  drawScale() {
    const pixel = this.model.step / this.view.scale / this.model.stretchAt(this.view.x, this.view.y);
    const [digits, power] = (BAR * pixel).toExponential().split("e");
    const length = Number(`${[5, 2].find((lead) => lead <= Number(digits)) ?? 1}e${power}`);
    const isLong = this.model.unit === " m" && length >= 1000;
    const [bar, text] = [byId("scale"), isLong ? `${length / 1000} km` : `${length}${this.model.unit}`];
    bar.hidden = this.model.box[0] > this.model.box[2];
    bar.style.width = `${Math.round(length / pixel)}px`;
    if (bar.textContent !== text) bar.textContent = text;
  }

  drawSites() {
    const started = performance.now();
    this.drawn = this.view;
    const painter = this.sheetPainter("site-layer");
    const sites = this.model.sites.filter((site) => site.shapes.length > 0 && painter.shows(site.box));
    this.room = Math.min(1, Math.sqrt((this.width * this.height) / sites.length) / 60);
    const [width, radius] = [0.6 + 0.6 * this.room, 0.7 + 2.6 * this.room];
    const barriers = this.model.barriers.filter((site) => site.shapes.length > 0 && painter.shows(site.box));
    const pieces = this.model.pieces.filter((piece) => piece.shapes.length > 0 && painter.shows(piece.box));
    if (this.model.table.shape === "polygons") this.drawCells(painter, pieces, width);
    painter.pen("barrier", 1, 0.25).insides(barriers);
    if (this.colouring) {
      for (const [colour, group] of groupedBy(sites, (site) => this.colouring?.colours[site.position] ?? "site")) {
        painter.pen(colour, 1, 0.8).insides(group);
        painter.pen(colour, 2 * width).outlines(group.filter((site) => !site.shapes[0].filled), 1.4 * radius);
      }
    } else {
      painter.pen("fill").insides(sites);
    }
    const outlined = this.colouring ? sites.filter((site) => site.shapes[0].filled) : sites;
    painter.pen("site", width).outlines(outlined.filter((site) => site.position < this.model.sources), radius);
    painter.pen("target", width).outlines(outlined.filter((site) => site.position >= this.model.sources), radius);
    painter.pen("barrier", barriers.length > 2000 ? width : 2 * width).outlines(barriers, radius);
    if (this.model.table.shape !== "polygons") painter.pen("edge", pieces.length > 4000 ? 1 : 1.6).outlines(pieces, 1.2 * radius);
    this.isSlow = sites.length + pieces.length > 2000 || performance.now() - started > QUICK;
  }

  /** @param {Painter} painter @param {Piece[]} cells @param {number} width */
  drawCells(painter, cells, width) {
    const colourOf = (/** @type {Piece} */ { sites }) =>
      sites.length === 0 ? "land" : this.colouring?.colours[sites[0].position] ?? "cell";
    for (const [colour, group] of groupedBy(cells, colourOf)) {
      painter.pen(colour, 1, colour.startsWith("#") ? 0.4 : 1).insides(group);
    }
    painter.pen("border", Math.min(width, 1)).outlines(cells, 0);
  }

  drawEdges() {
    const painter = this.sheetPainter("edge-layer");
    const edges = this.model.presentEdges().filter((edge) => painter.shows(edge.points));
    // Lines of a pixel or less are drawn far faster.
    painter.edges(edges, edges.length > 4000 ? 0.5 + this.room / 2 : 0.8 + 1.2 * this.room, 0.3 + 2.3 * this.room);
    if (this.model.isDirected) painter.arrows(edges);
  }

  drawFocus() {
    const { focus, model } = this;
    if (!focus && byId("focus-layer").hidden) return;
    byId("focus-layer").hidden = !focus;
    if (!focus) return;
    const painter = new Painter(byId("focus-layer"), this.width, this.height, this.view);
    if ("id" in focus) {
      const neighbours = model.neighbours(focus);
      painter.pen("accent", 1, 0.6).lines(model.trail(focus));
      painter.pen("edge", 1, 0.22).insides(neighbours);
      painter.pen("text", 1.6).outlines(neighbours, 4);
      painter.pen("accent", 1, 0.2).insides(focus.pieces);
      painter.pen("edge", 2.4).outlines(focus.pieces, 4);
      painter.pen("accent", 1, 0.4).insides([focus]);
      painter.pen("accent", 3).outlines([focus], 5.5);
      return painter.edges(model.edgesOf(focus), 3, 4);
    }
    if (!("low" in focus)) {
      painter.pen("accent", 1, 0.25).insides([focus]);
      painter.pen("text", 1.6).outlines(focus.sites, 4.5);
      return painter.pen("accent", 3).outlines([focus], 5.5);
    }
    if (model.rule && model.hasWitnesses && !focus.isContact) {
      const outline = neighbourhood(focus.points, model.beta, model.rule.shape);
      painter.pen("accent", 1, 0.2).area([outline]);
      painter.pen("accent", 1.5).lines([outline]);
      if (model.isSpectrum && focus.low < Infinity) {
        painter.context.setLineDash([5, 4]);
        painter.pen("accent", 1).lines([neighbourhood(focus.points, focus.low, model.rule.shape)]);
        painter.context.setLineDash([]);
      }
    }
    const blockers = [...this.blockers.sites, ...this.blockers.barriers];
    painter.pen("blocker", 1, 0.35).insides(blockers);
    painter.pen("blocker", 3).outlines(blockers, 6);
    painter.pen("text", 2.2).outlines(focus.sites, 4.5);
    painter.edges([focus], 3, 5);
    painter.pen(focus.isContact ? "accent" : "edge").dots([focus.points, focus.points.slice(2)], 3.5);
  }

  /**
   * Has dragging, pinching and the wheel move the map.
   * @param {(thing: Thing | null, isClick: boolean) => void} point Is told what is under the pointer.
   */
  listen(point) {
    const { element } = this;
    /** @type {Map<number, number[]>} Where each pointer that is down was last. */
    const pointers = new Map();
    let travelled = 0;
    const pixel = (/** @type {MouseEvent} */ event) => {
      const { left, top } = element.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    const under = (/** @type {PointerEvent} */ event) => {
      const [column, row] = pixel(event);
      const [x, y] = this.place(column, row);
      return this.model.nearest(x, y, ((event.pointerType === "touch" ? 2 : 1) * REACH) / this.view.scale);
    };
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      element.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, pixel(event));
      travelled = pointers.size > 1 ? Infinity : 0;
    });
    element.addEventListener("pointermove", (event) => {
      const [last, now] = [pointers.get(event.pointerId), pixel(event)];
      if (!last) return point(under(event), false);
      const other = [...pointers.values()].find((pointer) => pointer !== last);
      pointers.set(event.pointerId, now);
      travelled += Math.hypot(now[0] - last[0], now[1] - last[1]);
      element.classList.toggle("dragged", travelled > SLACK);
      this.pan((now[0] - last[0]) / pointers.size, (now[1] - last[1]) / pointers.size);
      if (other) {
        const [before, after] = [last, now].map(([x, y]) => Math.hypot(x - other[0], y - other[1]) + 1);
        this.zoom(after / before, (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
      }
    });
    const release = (/** @type {PointerEvent} */ event) => {
      const wasDown = pointers.delete(event.pointerId);
      if (wasDown && event.type === "pointerup" && travelled <= SLACK) point(under(event), true);
      element.classList.remove("dragged");
    };
    element.addEventListener("pointerup", release);
    element.addEventListener("pointercancel", release);
    element.addEventListener("pointerleave", () => point(null, false));
    const turn = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      const [column, row] = pixel(event);
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002)), column, row);
    };
    element.addEventListener("wheel", turn, { passive: false });
  }
}
