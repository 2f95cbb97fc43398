// Colouring the sites by their degree, their component, or a field.

/** Okabe and Ito's palette, for classes without an order, and steps along viridis for those with one. */
const CLASS_COLOURS = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00"];
const RAMP_COLOURS = ["#fde725", "#90d743", "#35b779", "#21918c", "#31688e", "#443983", "#440154"];
const OTHER_COLOUR = "#999999";

/**
 * @typedef {{label: string, colour: string}} ColourKey
 * @typedef {{colours: string[], keys: ColourKey[]}} Colouring A colour for each site, and what each colour means.
 */

/** The choices of what to colour by, each as its value and its label. @param {Model} model */
function colourChoices(model) {
  const names = new Set(model.layers.flatMap((layer) => layer.fields.map((field) => field.name)));
  const ofGraph = [["degree", "Number of neighbours"], ["component", "Component"]];
  return [...(model.isGraph ? ofGraph : []), ...[...names].map((name) => [`field:${name}`, name])];
}

/** @param {Model} model @param {string} choice @returns {Colouring | null} */
function colouring(model, choice) {
  if (choice === "degree") return byNumber(model.sites.map((site) => model.neighbours(site).length));
  if (choice === "component") return byComponent(model);
  if (!choice.startsWith("field:")) return null;
  const fields = model.layers.map((layer) => layer.fields.find((field) => `field:${field.name}` === choice));
  const values = model.layers.flatMap((layer, at) => fields[at]?.values ?? Array(layer.count).fill(null));
  if (fields.some((field) => field && !field.isNumber)) return byClass(values);
  return byNumber(values.map((value) => (value === null ? NaN : toNumber(value))));
}

/** Classes of about equal size, or a class for each value if there are few. NaN is no value. @param {number[]} values */
function byNumber(values) {
  const sorted = Float64Array.from(values.filter((value) => !Number.isNaN(value))).sort();
  let starts = [...new Set(sorted)];
  if (starts.length > RAMP_COLOURS.length) {
    starts = [...new Set(RAMP_COLOURS.map((_, step) => sorted[Math.floor((step * sorted.length) / RAMP_COLOURS.length)]))];
  }
  const classOf = (/** @type {number} */ value) => starts.filter((start) => start <= value).length - 1;
  const ends = [...starts];
  for (const value of sorted) ends[classOf(value)] = value;
  const keys = starts.map((start, step) => ({
    label: start === ends[step] ? formatNumber(start) : `${formatNumber(start)} to ${formatNumber(ends[step])}`,
    colour: RAMP_COLOURS[Math.round((step * (RAMP_COLOURS.length - 1)) / Math.max(starts.length - 1, 1))],
  }));
  const colours = values.map((value) => keys[classOf(value)]?.colour ?? OTHER_COLOUR);
  if (sorted.length < values.length) keys.push({ label: "no value", colour: OTHER_COLOUR });
  return { colours, keys };
}

/** The distinct values, the most frequent first, with their counts. @template T @param {T[]} values */
function byFrequency(values) {
  /** @type {Map<T, number>} */
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

/** The most frequent values get a colour each. @param {(string | null)[]} values */
function byClass(values) {
  const labels = byFrequency(values).flatMap(([value]) => (value === null ? [] : [value])).slice(0, CLASS_COLOURS.length);
  const keys = labels.map((label, rank) => ({ label, colour: CLASS_COLOURS[rank] }));
  const colours = values.map((value) => keys.find((key) => key.label === value)?.colour ?? OTHER_COLOUR);
  if (colours.includes(OTHER_COLOUR)) keys.push({ label: "other, or no value", colour: OTHER_COLOUR });
  return { colours, keys };
}

/** The largest component keeps a colour to itself, and the others take turns with the rest. @param {Model} model */
function byComponent(model) {
  const sets = new DisjointSets(model.sites.length);
  model.presentEdges().forEach((edge) => sets.join(edge));
  const roots = model.sites.map((site) => sets.root(site.position));
  const components = byFrequency(roots).filter(([, size]) => size > 1);
  const [first, ...others] = CLASS_COLOURS;
  const colourOf = new Map(components.map(([root], rank) => [root, rank === 0 ? first : others[(rank - 1) % others.length]]));
  const keys = components.slice(0, CLASS_COLOURS.length).map(([, size], rank) => {
    const isReused = rank > 0 && rank + others.length < components.length;
    return { label: `${formatCount(size)} sites${isReused ? ", and smaller ones" : ""}`, colour: CLASS_COLOURS[rank] };
  });
  const colours = roots.map((root) => colourOf.get(root) ?? OTHER_COLOUR);
  if (colours.includes(OTHER_COLOUR)) keys.push({ label: "alone", colour: OTHER_COLOUR });
  return { colours, keys };
}
