// The words around the map, the choice of what is in focus, and the keys.

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const model = data.motion ? new MovingModel(data, data.motion) : new Model(data);
/** @type {Address | undefined} */
let address;
const map = new MapView(model, () => address?.changed());
const card = new Card(model);
const legend = new Legend(model);
const downloads = new Downloads(model, data.about);
const finder = new Finder(model, (site) => visit(site.position));
/** @type {HTMLSelectElement} */
const colourMenu = byId("colour");
/** @type {Thing | null} What stays in focus when nothing is pointed at. */
let kept = null;
/** The position of the site that the keys are at. */
let current = -1;

/** @param {Thing | null} thing */
function show(thing) {
  const isGone = thing && "low" in thing && !model.edgesOf(thing.sites[0]).includes(thing);
  const focus = isGone ? null : thing;
  if (focus !== map.focus) map.blockers = focus && "low" in focus ? blockersOf(model, focus) : { sites: [], barriers: [] };
  map.focus = focus;
  card.show(focus, map.blockers);
  map.redraw({});
}

/** @param {Thing | null} thing */
function keep(thing) {
  if (thing) current = ("id" in thing ? thing : thing.sites[0])?.position ?? current;
  finder.forget();
  show((kept = thing));
}

/** @param {number} position */
function visit(position) {
  const site = model.sites.at(position % model.sites.length);
  if (!site) return;
  keep(site);
  map.visit(site);
}

/** Goes to the next of the current site's edges, cells or lines. */
function nextRow() {
  const site = model.sites[current];
  const things = site ? [...model.edgesOf(site), ...site.pieces] : [];
  if (things.length > 0) show((kept = things[(things.findIndex((thing) => thing === kept) + 1) % things.length]));
}

function showCounts() {
  const edges = model.edgeCount();
  const pieces = model.pieces.filter((piece) => piece.sites.length > 0 && piece.shapes.length > 0).length;
  const counts = model.isGraph ? { edge: edges, component: model.components[edges] } : { [pieceNoun(model)]: pieces, site: model.sites.length };
  Object.entries(counts).forEach(([noun, count], place) => {
    const slot = ["edge", "component"][place];
    byId(`${slot}-count`).textContent = formatCount(count);
    byId(`${slot}-noun`).textContent = plural(count, noun);
  });
}

/** Follows a change of β, of the time, or of the colours. */
function update() {
  const before = map.colouring;
  const followsEdges = ["degree", "component"].includes(colourMenu.value);
  if (followsEdges || !before) map.colouring = colouring(model, colourMenu.value);
  showCounts();
  legend.show(map.colouring);
  downloads.update();
  show(kept);
  map.redraw(data.motion || map.colouring !== before ? { sites: true, edges: true } : { edges: true });
  address?.changed();
}

function recolour() {
  map.colouring = null;
  update();
  map.redraw();
}

function showWords() {
  const { name, title, inputs, explanation, notes } = data.about;
  const sites = `${formatCount(model.sites.length)} ${plural(model.sites.length, "site")}`;
  byId("name").textContent = name || "Sites";
  byId("subtitle").textContent = title || (model.rule && !model.isSpectrum ? `β = ${model.beta}` : "");
  byId("inputs").textContent = inputs || sites;
  byId("explanation").textContent = explanation;
  for (const { text, isWarning } of notes) {
    byId("notes").append(isWarning ? element("p", `Warning: ${text}`, "warning") : element("p", capitalised(text || " ")));
  }
  document.title = [name, title || document.title].filter(Boolean).join(" · ");
  const hint = model.isGraph ? "a site or an edge" : `a ${pieceNoun(model)}`;
  document.querySelectorAll(".things").forEach((span) => (span.textContent = hint));
  byId("row-noun").textContent = `${model.isGraph ? "edge" : pieceNoun(model)}s`;
  byId("empty").hidden = model.box[0] <= model.box[2];

  for (const [value, label] of colourChoices(model)) colourMenu.add(new Option(label, value));
  byId("colours").hidden = colourMenu.length === 1;
  if (data.picture) {
    document.body.classList.add("of-picture");
    byId("name").textContent = "Why two sites are joined, or are not";
    byId("picture").setAttribute("src", `data:image/svg+xml,${encodeURIComponent(data.picture)}`);
  }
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
  e: nextRow,
  escape: () => keep(null),
};

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!Object.hasOwn(KEYS, key) || event.ctrlKey || event.metaKey || event.altKey || data.picture) return;
  // A field keeps its letters, a slider its arrows, and the card the arrows that scroll it.
  const keepers = key.startsWith("arrow") ? "input, select, #card" : 'input:not([type="range"]), select';
  if (key !== "escape" && event.target instanceof Element && event.target.closest(keepers)) return;
  event.preventDefault();
  KEYS[key]();
});
map.listen((thing, isClick) => {
  if (isClick) keep(thing);
  else if ((thing ?? kept) !== map.focus) show(thing ?? kept);
});
byId("zoom-in").addEventListener("click", KEYS["+"]);
byId("zoom-out").addEventListener("click", KEYS["-"]);
byId("fit").addEventListener("click", KEYS[0]);
byId("close").addEventListener("click", KEYS.escape);
colourMenu.addEventListener("change", recolour);

showWords();
const player = model instanceof MovingModel ? new Player(model, update) : null;
const slider = model.isSpectrum ? new Slider(model, update) : null;
address = new Address(
  () => ({
    beta: slider && model.beta !== slider.least ? String(model.beta) : "",
    time: player && player.model.time !== player.model.first ? String(player.model.time) : "",
    colour: colourMenu.value,
    view: map.viewAsText(),
  }),
  (state) => {
    slider?.type(state.get("beta") ?? String(slider.least));
    const time = parseFloat(state.get("time") ?? "");
    player?.choose(Number.isNaN(time) ? player.model.first : time);
    colourMenu.selectedIndex = Math.max(0, [...colourMenu.options].findIndex(({ value }) => value === state.get("colour")));
    map.restoreView(state.get("view") ?? "");
    recolour();
  },
);
