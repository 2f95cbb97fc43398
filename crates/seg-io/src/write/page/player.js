// Moving points: where they are at any time, and the controls that play their motion.

/** Playing all the time takes this many milliseconds at the usual speed. */
const PLAYING_TIME = 30000;
/** The slider has this many steps. */
const TIME_STEPS = 2000;

/** A model whose sites and edges are those of one time. */
class MovingModel extends Model {
  /** @param {Data} data @param {Motion} motion */
  constructor(data, motion) {
    super({ ...data, edges: [] });
    this.motion = motion;
    /** @type {Edge[]} */
    this.meetings = this.toEdges(data.edges ?? []);
    this.box = boxAround(motion.tracks.flat().map((run) => run.places));
    [this.first, this.last] = [Infinity, -Infinity];
    for (const { times } of motion.tracks.flat()) {
      [this.first, this.last] = [Math.min(this.first, times[0]), Math.max(this.last, times[times.length - 1])];
    }
    if (this.first > this.last) this.first = this.last = 0;
    this.time = this.first;
  }

  /** Where a track is at the present time, unless it is absent. @param {Run[]} runs */
  place(runs) {
    const { time } = this;
    const run = runs.find(({ times }) => times[0] <= time && time <= times[times.length - 1]);
    if (!run) return null;
    const { times, places } = run;
    let [from, to] = [0, times.length - 1];
    while (to - from > 1) {
      const middle = (from + to) >>> 1;
      if (times[middle] <= time) from = middle;
      else to = middle;
    }
    const share = (time - times[from]) / (times[to] - times[from]) || 0;
    return [0, 1].map((axis) => places[2 * from + axis] + share * (places[2 * to + axis] - places[2 * from + axis]));
  }

  /** @param {number} time */
  setTime(time) {
    this.time = time;
    const places = this.motion.tracks.map((runs) => this.place(runs));
    this.sites.forEach((site, position) => {
      const place = places[position];
      site.shapes = place ? [{ filled: false, paths: [place] }] : [];
      site.box = boxAround(place ? [place] : []);
    });
    /** @type {Edge[]} */
    const edges = [];
    for (const edge of this.meetings) {
      if (time < edge.start || edge.end < time) continue;
      const [source, target] = edge.sites.map((site) => places[site.position]);
      // Two meetings of one pair may share an end, and they follow each other.
      const isRepeat = edge.sites.every((site, end) => site === edges.at(-1)?.sites[end]);
      if (!source || !target || isRepeat) continue;
      edge.points = [...source, ...target];
      edge.isContact = source[0] === target[0] && source[1] === target[1];
      edges.push(edge);
    }
    this.setEdges(edges, places.filter(Boolean).length);
  }

  noun() {
    return "track";
  }

  /** @param {Site} site */
  trail(site) {
    return this.motion.tracks[site.position].map((run) => run.places);
  }

  /** A time in words: a date to the millisecond, or a number as fine as the slider needs. @param {number} time */
  formatTime(time) {
    const { dates } = this.motion;
    if (dates) {
      const text = new Date(1000 * (dates.origin + time / dates.ticksASecond)).toISOString();
      return text.replace("T", " ").replace(/(\.000)?Z/, dates.hasZone ? " UTC" : "");
    }
    const digits = Math.log10((TIME_STEPS * Math.abs(time)) / (this.last - this.first));
    return String(Number(time.toPrecision(Math.min(17, Math.max(5, Math.ceil(digits) + 1 || 0)))));
  }
}

class Player {
  /** @param {MovingModel} model @param {() => void} changed */
  constructor(model, changed) {
    this.model = model;
    this.changed = changed;
    /** The frame that is asked for while it plays, and when the last one was. */
    this.frame = this.lastFrameAt = 0;
    /** @type {HTMLInputElement} */
    this.range = byId("time-slider");
    this.range.max = String(TIME_STEPS);
    this.range.addEventListener("input", () => {
      const share = this.range.valueAsNumber / TIME_STEPS;
      this.choose(model.first * (1 - share) + model.last * share);
    });
    byId("play").addEventListener("click", () => this.toggle());
    byId("player").hidden = false;
    this.choose(model.first);
  }

  /** @param {number} wanted */
  choose(wanted) {
    const { model } = this;
    model.setTime(Math.min(Math.max(wanted, model.first), model.last));
    this.range.valueAsNumber = Math.round((TIME_STEPS * (model.time - model.first)) / (model.last - model.first) || 0);
    byId("time").textContent = model.formatTime(model.time);
    this.range.setAttribute("aria-valuetext", model.formatTime(model.time));
    this.changed();
  }

  /** Plays or pauses. At the end, it plays from the start. */
  toggle() {
    const wasPlaying = this.frame !== 0;
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    byId("play").textContent = wasPlaying ? "Play" : "Pause";
    // A screen reader would otherwise read the counts out with every frame.
    byId("counts").setAttribute("aria-live", wasPlaying ? "polite" : "off");
    if (wasPlaying) return;
    if (this.model.time === this.model.last) this.choose(this.model.first);
    this.lastFrameAt = performance.now();
    this.frame = requestAnimationFrame(() => this.advance());
  }

  advance() {
    const { model } = this;
    const now = performance.now();
    const speed = Number(/** @type {HTMLSelectElement} */ (byId("speed")).value);
    this.choose(model.time + ((model.last - model.first) * speed * (now - this.lastFrameAt)) / PLAYING_TIME);
    this.lastFrameAt = now;
    if (model.time === model.last) this.toggle();
    else this.frame = requestAnimationFrame(() => this.advance());
  }
}
