// The card, which tells of the site, the edge or the cell in focus. Text from the data only ever goes into `textContent`.

/** How many sites a list names. */
const NAMED = 40;

/** The columns that the card of an edge has in its sentences. */
const TOLD_IN_WORDS = ["source", "target", "distance", "border", "beta_low", "beta_high", "start", "end"];

/** @param {number} count @param {string} noun */
function plural(count, noun) {
  return count === 1 ? noun : `${noun}s`;
}

/** To five digits, unless it is whole. @param {number} value */
function formatNumber(value) {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(5))).replace("Infinity", "∞");
}

/** @param {string} text */
function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}

/** @param {Site[]} sites */
function listed(sites) {
  const more = sites.length > NAMED ? ` and ${formatCount(sites.length - NAMED)} more` : "";
  return sites.slice(0, NAMED).map((site) => site.id).join(", ") + more;
}

/** @param {string} tag @param {string} text */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

class Card {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    /** What it shows now, so that a selection of its text lasts while that stays the same. */
    this.shown = "";
  }

  /** @param {Thing | null} thing @param {ReturnType<typeof blockersOf>} blockers */
  show(thing, blockers) {
    /** @type {[string[], string[][]]} */
    const [lines, values] =
      !thing ? [[], []] : "id" in thing ? this.ofSite(thing) : "low" in thing ? this.ofEdge(thing, blockers) : this.ofPiece(thing);
    const content = JSON.stringify([lines, values]);
    if (content === this.shown) return;
    this.shown = content;
    const list = document.createElement("dl");
    for (const [name, value] of values) list.append(element("dt", name), element("dd", value));
    byId("details").replaceChildren(...lines.map((line) => element("p", line)), ...(values.length > 0 ? [list] : []));
    byId("card").hidden = !thing;
  }

  /** The names and the values of a row's columns, but for some. @param {Row | null} row @param {string[]} leftOut */
  valuesOf(row, leftOut) {
    const values = [];
    for (const [at, { name, isText }] of this.model.table.columns.entries()) {
      if (!row || leftOut.includes(name)) continue;
      const isRounded = !isText && /\.\d{7}/.test(row[at]) && name !== "x" && name !== "y";
      values.push([name, isRounded ? formatNumber(Number(row[at])) : row[at] ?? "none"]);
    }
    return values;
  }

  /** @param {Site} site @returns {[string[], string[][]]} */
  ofSite(site) {
    const { model } = this;
    const lines = [`${capitalised(model.noun(site))} ${site.id}`];
    const neighbours = model.neighbours(site);
    if (site.shapes.length === 0) {
      lines.push(model instanceof MovingModel ? "It is absent now." : "It has no geometry.");
    } else if (model.isDirected && neighbours.length > 0) {
      const others = (/** @type {number} */ end) =>
        model.edgesOf(site).filter((edge) => edge.sites[end] !== site).map((edge) => edge.sites[end]);
      if (others(1).length > 0) lines.push(`Its nearest: ${listed(others(1))}`);
      if (others(0).length > 0) lines.push(`It is among the nearest of: ${listed(others(0))}`);
    } else if (model.isGraph) {
      const count = `${formatCount(neighbours.length)} ${plural(neighbours.length, "neighbour")}`;
      lines.push(neighbours.length > 0 ? `${count}: ${listed(neighbours)}` : "No neighbours");
    } else {
      const count = site.pieces.filter((piece) => piece.shapes.length > 0).length;
      lines.push(`It has ${formatCount(count)} ${plural(count, pieceNoun(model))}.`);
    }
    if (site.pieces.length === 1) return [lines, this.valuesOf(site.pieces[0].row, ["id", "sites"])];
    const [layer, index] = model.placeInLayer(site.position);
    return [lines, layer.fields.map((field) => [field.name, field.values[index] ?? "none"])];
  }

  /** @param {Piece} piece @returns {[string[], string[][]]} */
  ofPiece({ sites, row }) {
    const title = `${capitalised(pieceNoun(this.model))} of ${plural(sites.length, "site")} ${listed(sites)}`;
    return [[sites.length > 0 ? title : "Free land, which no site takes"], this.valuesOf(row, ["id", "sites"])];
  }

  /** A length of the plane near an edge, and what it is on the ground if that differs. @param {number} length @param {Edge} edge */
  length(length, { stretch }) {
    const inWords = (/** @type {number} */ value) =>
      this.model.unit === " m" && value >= 1e4 ? `${formatNumber(value / 1000)} km` : formatNumber(value) + this.model.unit;
    if (Math.abs(stretch - 1) < 0.01 || length === 0) return inWords(length);
    return `about ${inWords(Number((length / stretch).toPrecision(3)))} on the ground (${inWords(length)} on the map)`;
  }

  /** @param {Edge} edge @param {ReturnType<typeof blockersOf>} blockers @returns {[string[], string[][]]} */
  ofEdge(edge, blockers) {
    const { model } = this;
    const [source, target] = edge.sites.map((site) => (model.layers.length > 1 ? `${model.noun(site)} ${site.id}` : site.id));
    const [distance, border] = ["distance", "border"].map((name) => model.table.reader(name)(edge.row));
    const lines = [`Edge from ${source} to ${target}`];
    if (model instanceof MovingModel) {
      lines.push(`Neighbours from ${model.formatTime(edge.start)} to ${model.formatTime(edge.end)}`);
      lines.push(`Least distance in that time ${this.length(distance ?? 0, edge)}`);
    } else if (edge.isContact) {
      lines.push(model.rule ? "They touch, and a contact lasts for every β." : "They touch.");
    } else if (distance !== null) {
      lines.push(`Distance ${this.length(distance, edge)}. That is the gap between the two, and not the drawn line's length.`);
    }
    if (border !== null) lines.push(`Border ${this.length(border, edge)}`);
    if (model.rule && model.hasWitnesses && !edge.isContact) lines.push("They are joined because no other site is in the shaded region.");
    if (model.isSpectrum && !edge.isContact) lines.push(this.endOf(edge, blockers));
    return [lines, this.valuesOf(edge.row, TOLD_IN_WORDS)];
  }

  /** When and why an edge of a spectrum vanishes. @param {Edge} edge @param {ReturnType<typeof blockersOf>} blockers */
  endOf(edge, { sites, barriers }) {
    if (edge.low === Infinity) return `It outlasts β = ${formatCount(MAX_BETA)}.`;
    const [low, high] = [formatNumber(edge.low), formatNumber(edge.high)];
    const when = low === high ? `at β ≈ ${low}` : `between β = ${low} and ${high}`;
    const names = [...sites.map((site) => `${this.model.noun(site)} ${site.id}`), ...barriers.map((site) => `barrier ${site.id}`)];
    if (names.length === 0) return `It vanishes ${when}.`;
    const more = names.length > NAMED ? " and more" : "";
    return `It vanishes ${when}, where the region grows to the dashed line and meets ${names.slice(0, NAMED).join(", ")}${more}, marked in red.`;
  }
}

/** What the rows are called, if they are no edges. @param {Model} model */
function pieceNoun(model) {
  return { polygons: "cell", path: "line", point: "generator", link: "edge" }[model.table.shape];
}
