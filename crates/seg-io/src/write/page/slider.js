// The choice of β, and the plot of edges and components against it.

/** The greatest β that a spectrum speaks of. */
const MAX_BETA = 1e6;

/** @param {number} count */
function formatCount(count) {
  return count.toLocaleString("en");
}

class Slider {
  /** @param {Model} model @param {() => void} changed */
  constructor(model, changed) {
    this.model = model;
    this.changed = changed;
    this.least = model.beta;
    const last = model.edges.find((edge) => edge.low < Infinity)?.high ?? 0;
    this.most = Math.min(MAX_BETA, Math.max(10, 10 ** Math.ceil(Math.log10(Math.max(last, 2 * this.least)))));

    // No bracket has a number of three digits inside, so the graph at each stop is certain.
    const count = Math.max(1, Math.round(40 * (Slider.warp(this.most) - Slider.warp(this.least))));
    this.stops = Array.from({ length: count + 1 }, (_, stop) => {
      const warped = Slider.warp(this.least) + (stop / count) * (Slider.warp(this.most) - Slider.warp(this.least));
      const beta = Math.exp(Math.sinh(warped) / 2);
      return stop === 0 ? this.least : Math.max(this.least, Number(beta.toPrecision(beta < 20 ? 3 : 2)));
    });
    /** @type {HTMLInputElement} */
    this.range = byId("slider");
    /** @type {HTMLInputElement} */
    this.field = byId("beta");
    this.range.max = String(count);
    this.addMark(1, model.rule?.open ? "β = 1" : "Gabriel");
    this.addMark(2, "β = 2");
    this.range.addEventListener("input", () => this.choose(this.stops[this.range.valueAsNumber]));
    this.field.addEventListener("change", () => this.type(this.field.value));

    this.top = Math.max(1, model.edges.length, model.components[model.edgeCount(this.most)]);
    this.drawPlot();
    byId("spectrum").hidden = false;
    this.choose(this.least);
  }

  /** A scale that gives most room to the values near 1, where most edges vanish. @param {number} beta */
  static warp(beta) {
    return Math.asinh(2 * Math.log(beta));
  }

  /** Where a β is on the slider, from 0 to 1. @param {number} beta */
  share(beta) {
    const [least, chosen, most] = [this.least, beta, this.most].map(Slider.warp);
    return Math.min(1, (chosen - least) / (most - least) || 0);
  }

  /** @param {number} beta */
  stopOf(beta) {
    return beta === this.least ? 0 : Math.max(1, Math.round(this.share(beta) * (this.stops.length - 1)));
  }

  /** @param {number} beta @param {string} label */
  addMark(beta, label) {
    if (beta < this.least) return;
    this.stops[this.stopOf(beta)] = beta;
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: label });
    button.style.left = `${(100 * this.stopOf(beta)) / (this.stops.length - 1)}%`;
    button.addEventListener("click", () => this.choose(beta));
    byId("marks").append(button);
  }

  /** Goes to the β that a text names, and says so if it cannot. A comma may be the decimal mark. @param {string} text */
  type(text) {
    let digits = text.replace(/\s/g, "").replace(/^(inf|infinity|∞)$/i, "Infinity");
    digits = /^\d+(,\d{3}){2,}$/.test(digits) ? digits.replaceAll(",", "") : digits.replace(",", ".");
    const wanted = digits === "" ? NaN : Number(digits);
    this.choose(wanted);
    if (Number.isNaN(wanted)) {
      byId("remark").textContent = `“${text}” is not a number.`;
    } else if (wanted < this.least) {
      byId("remark").textContent = `This page starts at β = ${this.least}. For less, make it with --min-beta, or min_beta in Python.`;
    } else if (wanted > MAX_BETA) {
      byId("remark").textContent = `A spectrum ends at β = ${formatCount(MAX_BETA)}. For the strip, ask graph for β = inf.`;
    }
  }

  /** @param {number} wanted */
  choose(wanted) {
    const { model } = this;
    const beta = Number.isNaN(wanted) ? model.beta : Math.min(Math.max(wanted, this.least), MAX_BETA);
    model.beta = beta;
    if (this.stops[this.range.valueAsNumber] !== beta) this.range.valueAsNumber = this.stopOf(beta);
    this.range.setAttribute("aria-valuetext", (this.field.value = String(beta)));

    const undecided = Number(beta.toPrecision(3)) === beta ? 0 : model.undecidedCount();
    const isRng = beta === 2 && model.rule?.open && model.rule.shape === "lune";
    byId("remark").textContent = undecided > 0 ? `${formatCount(undecided)} more may be edges`
      : beta === 1 && !model.rule?.open ? "the Gabriel graph"
      : isRng ? "the relative neighbourhood graph" : "";

    const edges = model.edgeCount();
    byId("cursor").setAttribute("transform", `translate(${this.column(beta)})`);
    byId("edge-dot").setAttribute("cy", String(this.row(edges)));
    byId("component-dot").setAttribute("cy", String(this.row(model.components[edges])));
    this.changed();
  }

  /** In the plot. @param {number} beta */
  column(beta) {
    return 8 + 264 * this.share(beta);
  }

  /** In the plot. @param {number} count */
  row(count) {
    return 114 - (100 * count) / this.top;
  }

  drawPlot() {
    /** @param {string} tag @param {Record<string, string | number>} attributes */
    const add = (tag, attributes, text = "") => {
      const element = document.createElementNS(byId("axes").namespaceURI, tag);
      Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
      byId("axes").appendChild(element).textContent = text;
    };
    add("path", { d: "M8 14H272M8 114H272" });
    add("text", { x: 8, y: 10 }, "↑ number");
    add("text", { x: 272, y: 10, "text-anchor": "end" }, formatCount(this.top));
    add("text", { x: 272, y: 111, "text-anchor": "end" }, "0");
    add("text", { x: 272, y: 143, "text-anchor": "end" }, "β →");
    /** @type {number[]} */
    const labelled = [];
    for (const beta of [1, 2, this.most, this.least, 10, 100, 0.5, 0.1, 5, 1000]) {
      const x = this.column(beta);
      if (beta < this.least || beta > this.most || labelled.some((other) => Math.abs(other - x) < 30)) continue;
      labelled.push(x);
      const text = beta >= 1e4 || beta < 0.01 ? beta.toExponential(0).replace("+", "") : Number(beta.toPrecision(3));
      add("path", { d: `M${x} 14V117` });
      add("text", { x, y: 129, "text-anchor": "middle" }, String(text));
    }
    const curve = (/** @type {(edges: number) => number} */ count) =>
      `M${this.stops.map((beta) => `${this.column(beta)} ${this.row(count(this.model.edgeCount(beta)))}`).join("L")}`;
    byId("edge-curve").setAttribute("d", curve((edges) => edges));
    byId("component-curve").setAttribute("d", curve((edges) => this.model.components[edges]));
  }
}
