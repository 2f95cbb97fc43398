// The legend, which lists what is drawn at present, each as it is drawn.

/** How some sites or pieces are drawn. @param {{shapes: Shape[]}[]} things @returns {string[]} */
function looksOf(things) {
  const looks = new Set();
  for (const { shapes } of things) {
    for (const { filled, paths } of shapes) looks.add(filled ? "area" : paths[0].length === 2 ? "dot" : "line");
  }
  return [...looks];
}

class Legend {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    // Tracks are points, also while they are absent.
    const sites = model instanceof MovingModel ? ["dot"] : looksOf(model.sites.slice(0, model.sources));
    const isFree = (/** @type {Piece} */ piece) => piece.sites.length === 0;
    /** What does not change: each key's label, its class in the style sheet, and its looks. @type {[string, string, string[]][]} */
    this.fixed = [
      [model instanceof MovingModel ? "track" : "site", "site", sites],
      ["target", "target", looksOf(model.sites.slice(model.sources))],
      ["barrier", "barrier", looksOf(model.barriers)],
      [pieceNoun(model), model.table.shape === "polygons" ? "cell" : "edge", looksOf(model.pieces.filter((piece) => !isFree(piece)))],
      ["free land", "land", looksOf(model.pieces.filter(isFree))],
    ];
  }

  /** @param {Colouring | null} colouring */
  show(colouring) {
    const [gaps, contacts] = [new Set(), new Set()];
    for (const { isContact, points } of this.model.presentEdges()) {
      if (isContact) contacts.add(isDot(points) ? "dot" : "line");
      else gaps.add("line");
    }
    /** @type {typeof this.fixed} */
    const keys = [...this.fixed, ["edge", "edge", [...gaps]], ["edge where sites touch", "contact", [...contacts]]];
    const drawn = keys.filter(([, , looks]) => looks.length > 0);
    byId("legend").replaceChildren(...drawn.map(([label, name, looks]) => Legend.key(label, name, looks)));

    const classes = (colouring?.keys ?? []).map(({ label, colour }) => {
      const key = Legend.key(label, "class", ["area"]);
      key.style.setProperty("--key", colour);
      return key;
    });
    byId("colour-legend").replaceChildren(...classes);
  }

  /** @param {string} label @param {string} name @param {string[]} looks */
  static key(label, name, looks) {
    const key = element("span", label, name);
    key.prepend(...looks.map((look) => element("span", "", look)));
    return key;
  }
}
