// What views are handed: one site, as the signed-in user may see and change it.

import { Calendar } from "./calendar.js";
import { t } from "./language.js";
import { toast } from "./widgets.js";

// A large bill or log takes its time.
const LONG_TIMEOUT_S = 600;
const byId = (list) => new Map((list ?? []).map((each) => [each.id, each]));

export class Site {
  #session;

  constructor(session, me, { id, timezone, mode }, lost) {
    this.#session = session;
    Object.assign(this, { id, mode, me, lost, redraw: session.redraw });
    this.mayOperate = ["operator", "admin"].includes(me.role);
    this.mayManage = me.role === "admin";
    let nowMs = Date.now();
    if (me.role !== "tenant") {
      this.layoutFeed = this.read("layout");
      this.layout = this.layoutFeed.data;
      // The site's clock counts, as a phone's may be wrong.
      if (this.layout) nowMs += Date.parse(this.layout.now) - this.layoutFeed.answeredMs;
    }
    this.calendar = new Calendar(timezone, nowMs);
  }

  read(route, { everyS, method, key = route } = {}) {
    const feed = this.#session.feeds.read(this.#path(route), { everyS, method, key: this.#path(key) });
    return { ...feed, stale: feed.stale || this.lost };
  }

  /** As `read`, for a list, with its entries by id as `all`. */
  readById(route) {
    const feed = this.read(route);
    return { ...feed, all: byId(feed.data) };
  }

  /** One call, whose answer is not kept fresh. Throws a `Refusal`. */
  ask(method, route, body) {
    return this.#session.api.json(method, this.#path(route), { body, timeoutS: LONG_TIMEOUT_S });
  }

  /** Throws a `Refusal`. Once it returns, the page knows the new state. `done` is a text, or makes one of the answer. */
  async change(method, route, body, done) {
    let answer;
    try {
      answer = await this.#session.api.json(method, this.#path(route), { body, timeoutS: route.startsWith("bills/") ? LONG_TIMEOUT_S : undefined });
    } catch (refusal) {
      if (!refusal.status) refusal.message += ` ${t("Check whether the change was made.")}`;
      throw refusal;
    }
    await this.#session.feeds.refresh();
    toast(typeof done === "function" ? done(answer) : done);
    return answer;
  }

  /** What views of this site want to outlast a drawing. It ends with the session. */
  get memory() {
    return (this.#session.memories[this.id] ??= {});
  }

  download(route, method = "GET") {
    return this.#session.api.download(method, this.#path(route), LONG_TIMEOUT_S);
  }

  /** A route that begins with a slash belongs to no site. */
  #path(route) {
    if (route.startsWith("/")) return route.slice(1);
    return `sites/${encodeURIComponent(this.id)}/${route}`;
  }
}
