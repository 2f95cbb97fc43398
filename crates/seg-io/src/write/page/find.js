// Finding a site by its id.

/** Text without its case, its accents and its spaces. @param {string} text */
function simplified(text) {
  return text.normalize("NFKD").replace(/[\p{M}\s]/gu, "").toLowerCase();
}

/** The sites with just this id, or else those with a like one, or else those whose id holds the text. @param {Model} model @param {string} text */
function sitesCalled(model, text) {
  const wanted = simplified(text);
  // Other files name a site of two layers `source:ID` or `target:ID`, and the card says "Target ID".
  const prefixes = (/** @type {Site} */ site) => ["", model.noun(site), site.position < model.sources ? "source:" : "target:"];
  /** @type {((site: Site) => boolean)[]} */
  const tests = [
    (site) => site.id === text,
    (site) => prefixes(site).some((prefix) => prefix + simplified(site.id) === wanted),
    (site) => /\p{L}/u.test(wanted) && simplified(site.id).includes(wanted),
  ];
  for (const test of tests) {
    const sites = model.sites.filter(test);
    if (sites.length > 0) return sites;
  }
  return [];
}

class Finder {
  /** @param {Model} model @param {(site: Site) => void} visit */
  constructor(model, visit) {
    /** @type {HTMLInputElement} */
    const field = byId("wanted");
    /** How often the present text has been looked for. */
    let turn = 0;
    field.addEventListener("input", () => {
      turn = 0;
      this.forget();
    });
    byId("find").addEventListener("submit", (event) => {
      event.preventDefault();
      if (field.value.trim() === "") return;
      const sites = sitesCalled(model, field.value);
      const index = turn++ % sites.length;
      if (sites.length > 0) visit(sites[index]);
      byId("found").textContent = sites.length === 0 ? `No site has the id ${field.value}`
        : sites.length > 1 ? `${index + 1} of ${formatCount(sites.length)}. Find again for the next.` : "";
    });
  }

  /** Takes its message away. */
  forget() {
    byId("found").textContent = "";
  }
}
