// Keeps fresh whatever the page read when it was last drawn, and nothing else.

const LIVE_EVERY_S = 5;
const LIVE_TIMEOUT_S = 8;
const SLOW_TIMEOUT_S = 90;

export class Feeds {
  #api;
  #onChange;
  #feeds = new Map();
  #wanted = new Set();

  constructor(api, onChange) {
    this.#api = api;
    this.#onChange = onChange;
  }

  /** Runs a drawing, and forgets the feeds that it did not read. */
  during(draw) {
    this.#wanted.clear();
    draw();
    for (const key of this.#feeds.keys()) if (!this.#wanted.has(key)) this.#feeds.delete(key);
    this.poll();
  }

  /** Gives `{data, error, stale, answeredMs}`. `key` stays the same while `route` moves with time. */
  read(route, { everyS = LIVE_EVERY_S, method = "GET", key = route } = {}) {
    if (!this.#feeds.has(key)) this.#feeds.set(key, { dueMs: 0 });
    const timeoutS = everyS > LIVE_EVERY_S ? SLOW_TIMEOUT_S : LIVE_TIMEOUT_S;
    const feed = Object.assign(this.#feeds.get(key), { route, method, everyS, timeoutS });
    this.#wanted.add(key);
    // A phone that wakes up holds old answers before any request has failed.
    const overdue = Date.now() - feed.answeredMs > (everyS + 2 * timeoutS) * 1000;
    return { data: feed.data, error: feed.error, stale: Boolean(feed.error) || overdue, answeredMs: feed.answeredMs };
  }

  poll() {
    if (document.hidden) return;
    for (const feed of this.#feeds.values()) if (!feed.asking && Date.now() >= feed.dueMs) this.#fetch(feed);
  }

  /** After a change. An answer that was already on its way is dropped. */
  async refresh() {
    await Promise.all([...this.#feeds.values()].map((feed) => this.#fetch(feed)));
  }

  async #fetch(feed) {
    const asking = (feed.asking = this.#api.json(feed.method, feed.route, { timeoutS: feed.timeoutS }));
    const outcome = await asking.then(
      (data) => ({ data, error: undefined, answeredMs: Date.now() }),
      (error) => ({ error }),
    );
    if (feed.asking !== asking) return;
    const mayPass = outcome.error && ![403, 404, 422].includes(outcome.error.status);
    Object.assign(feed, outcome, { asking: null, dueMs: Date.now() + (mayPass ? LIVE_EVERY_S : feed.everyS) * 1000 });
    this.#onChange();
  }
}
