// The words around the map, the choice of a site or an edge, and the keys. Text from the data only
// ever goes into `textContent`.

/** How many neighbours are named. */
const NAMED = 40;

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const model = data.motion ? new MovingModel(data, data.motion) : new Model(data);
const map = new MapView(model);
/** @type {Site | Edge | null} What stays in focus when nothing is pointed at. */
let kept = null;
/** The position of the site that the keys are at. */
let current = -1;

/** @param {number} count @param {string} noun */
function plural(count, noun) {
  return count === 1 ? noun : `${noun}s`;
}

/** @param {Site | Edge} thing @returns {string[]} */
function describe(thing) {
  if ("id" in thing) {
    const ids = model.neighbours(thing).map((site) => site.id);
    const more = ids.length > NAMED ? ` and ${formatCount(ids.length - NAMED)} more` : "";
    const list = `${formatCount(ids.length)} ${plural(ids.length, "neighbour")}: ${ids.slice(0, NAMED).join(", ")}${more}`;
    const [noun, lack] = data.motion ? ["Track", "It is absent now."] : ["Site", "It has no geometry."];
    return [`${noun} ${thing.id}`, thing.shapes.length === 0 ? lack : ids.length > 0 ? list : "No neighbours"];
  }
  const round = (/** @type {number} */ value) => Number(value.toPrecision(5));
  const lines = [`Edge from ${thing.sites[0].id} to ${thing.sites[1].id}`];
  if (model instanceof MovingModel) {
    const period = `Neighbours from ${model.formatTime(thing.start)} to ${model.formatTime(thing.end)}`;
    return [...lines, period, `Least distance in that time ${round(thing.distance ?? 0)}${model.unit}`];
  }
  if (thing.border !== null) lines.push(`Border ${round(thing.border)}${model.unit}`);
  if (thing.isContact) return [...lines, "They touch."];
  if (thing.distance !== null) lines.push(`Distance ${round(thing.distance)}${model.unit}`);
  if (!model.isSpectrum) return lines;
  if (thing.low === Infinity) return [...lines, `It outlasts β = ${formatCount(MAX_BETA)}.`];
  const where = model.hasWitnesses ? ", at the dashed line" : "";
  const [low, high] = [round(thing.low), round(thing.high)];
  return [...lines, `Vanishes ${low === high ? `at β ≈ ${low}` : `between β = ${low} and ${high}`}${where}.`];
}

/** @param {string[]} lines */
function tell(lines) {
  const paragraphs = lines.map((line) => Object.assign(document.createElement("p"), { textContent: line }));
  byId("details").replaceChildren(...paragraphs);
}

/** @param {Site | Edge | null} thing */
function show(thing) {
  const isGone = thing && "low" in thing && !model.edgesOf(thing.sites[0]).includes(thing);
  map.focus = isGone ? null : thing;
  tell(map.focus ? describe(map.focus) : []);
  map.redraw({});
}

/** @param {Site | Edge | null} thing */
function keep(thing) {
  if (thing) current = ("id" in thing ? thing : thing.sites[0]).position;
  show((kept = thing));
}

/** @param {number} position */
function visit(position) {
  const site = model.sites.at(position % model.sites.length);
  if (!site) return;
  keep(site);
  map.visit(site);
}

function nextEdge() {
  const edges = current < 0 ? [] : model.edgesOf(model.sites[current]);
  if (edges.length > 0) show((kept = edges[(edges.findIndex((edge) => edge === kept) + 1) % edges.length]));
}

function update() {
  const edges = model.edgeCount();
  for (const [noun, count] of Object.entries({ edge: edges, component: model.components[edges] })) {
    byId(`${noun}-count`).textContent = formatCount(count);
    byId(`${noun}-noun`).textContent = plural(count, noun);
  }
  show(kept);
  map.redraw(data.motion ? { sites: true, edges: true } : { edges: true });
}

function subtitle() {
  const sites = `${formatCount(model.sites.length)} ${plural(model.sites.length, data.motion ? "track" : "site")}`;
  if (data.caption && !model.isSpectrum) return `${sites} · ${data.caption}`;
  if (!model.rule) return sites;
  const { beta, shape, open } = model.rule;
  const figures = model.isSpectrum || beta > 1 ? `${shape}s` : beta < 1 ? "lenses" : "discs";
  const family = `${open ? "open" : "closed"} ${figures}`;
  if (model.isSpectrum) return `${sites} · ${family}`;
  return `${sites} · ${beta === 1 && !open ? "Gabriel graph" : `${family}, β = ${beta}`}`;
}

/** @type {Record<string, () => void>} */
const KEYS = {
  arrowleft: () => map.pan(80, 0),
  arrowright: () => map.pan(-80, 0),
  arrowup: () => map.pan(0, 80),
  arrowdown: () => map.pan(0, -80),
  "+": () => map.zoom(1.5),
  "=": () => map.zoom(1.5),
  "-": () => map.zoom(1 / 1.5),
  0: () => map.fit(),
  n: () => visit(current + 1),
  p: () => visit(Math.max(current, 0) - 1),
  e: nextEdge,
  escape: () => keep(null),
};

map.element.addEventListener("keydown", (event) => {
  const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : KEYS[event.key.toLowerCase()];
  if (action) event.preventDefault();
  action?.();
});
map.listen((thing, isClick) => {
  if (isClick) keep(thing);
  else if ((thing ?? kept) !== map.focus) show(thing ?? kept);
});
byId("zoom-in").addEventListener("click", KEYS["+"]);
byId("zoom-out").addEventListener("click", KEYS["-"]);
byId("fit").addEventListener("click", KEYS[0]);
byId("find").addEventListener("submit", (event) => {
  event.preventDefault();
  const { value } = /** @type {HTMLInputElement} */ (byId("wanted"));
  const found = [value, value.trim()].map((id) => model.sites.findIndex((site) => site.id === id));
  const position = found.find((index) => index >= 0);
  if (position !== undefined) return visit(position);
  keep(null);
  tell([`No site has the id ${value}`]);
});

byId("name").textContent = data.name || "Sites";
byId("target-key").hidden = model.sources === model.sites.length;
byId("barrier-key").hidden = model.barriers.length === 0;
byId("neighbourhood-hint").hidden = !model.rule || !model.hasWitnesses;
byId("subtitle").textContent = subtitle();
document.title = [data.name, document.title].filter(Boolean).join(" · ");
if (model instanceof MovingModel) new Player(model, update);
else if (model.isSpectrum) new Slider(model, update);
else update();
