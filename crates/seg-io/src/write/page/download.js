// Taking the result away: its rows as a file, and the command that makes them.

/** A browser may read a download's address for some time after the click. This is long enough, in milliseconds. */
const TIME_TO_DOWNLOAD = 60000;

class Downloads {
  /** @param {Model} model @param {About} about */
  constructor(model, about) {
    this.model = model;
    this.about = about;
    byId("csv").addEventListener("click", () => this.save("csv", (rows) => model.table.toCsv(rows)));
    byId("geojson").addEventListener("click", () => this.save("geojson", (rows) => model.table.toGeoJson(rows)));
    byId("copy").addEventListener("click", () => this.copy());
    byId("command-row").hidden = about.command.length === 0;
  }

  /** Follows a change of β. */
  update() {
    const { model } = this;
    const rows = model instanceof MovingModel ? "all the meetings" : `the ${pieceNoun(model)}s`;
    byId("download-label").textContent = `Download ${rows}${model.isSpectrum ? ` at β = ${model.beta}` : ""}`;
    const command = this.about.command.join(String(model.beta));
    if (byId("command").textContent !== command) byId("command").textContent = command;
    byId("taken").textContent = "";
  }

  /** @param {string} extension @param {(rows: Row[]) => string} write */
  save(extension, write) {
    const { model } = this;
    if (model.undecidedCount() > 0) {
      byId("taken").textContent = "Some edges are undecided at this β. Choose one of three digits, or run the command.";
      return;
    }
    const name = [this.about.name || "sites", `${pieceNoun(model)}s`, ...(model.isSpectrum ? ["beta", model.beta] : [])];
    const href = URL.createObjectURL(new Blob([write(model.presentRows())], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: `${name.join("-")}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), TIME_TO_DOWNLOAD);
  }

  async copy() {
    getSelection()?.selectAllChildren(byId("command"));
    try {
      await navigator.clipboard.writeText(byId("command").textContent ?? "");
      byId("taken").textContent = "Copied.";
    } catch {
      // A page that came by plain HTTP has no clipboard.
      byId("taken").textContent = "The command is selected, for you to copy.";
    }
  }
}
