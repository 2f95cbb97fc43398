// Keeping the page's state in its address, after the #, so that a link or the Back button brings it back.

/** Browsers limit how often an address may change. So it follows only after this many milliseconds of rest. */
const ADDRESS_DELAY = 150;

class Address {
  /** @param {() => Record<string, string>} state What to keep. Empty values are left out. @param {(state: URLSearchParams) => void} restore */
  constructor(state, restore) {
    this.state = state;
    this.timer = 0;
    const follow = () => restore(new URLSearchParams(location.hash.slice(1)));
    addEventListener("hashchange", follow);
    addEventListener("pagehide", () => this.timer && this.write());
    follow();
  }

  changed() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.write(), ADDRESS_DELAY);
  }

  write() {
    this.timer = 0;
    const text = String(new URLSearchParams(Object.entries(this.state()).filter(([, value]) => value !== "")));
    if (text === location.hash.slice(1)) return;
    try {
      history.replaceState(null, "", `${location.href.split("#")[0]}${text && "#"}${text}`);
    } catch {
      // A page in a sandboxed frame has no address to change.
    }
  }
}
