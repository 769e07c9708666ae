// What views are handed: one site, as the signed-in user may see and change it.

import { Calendar } from "./calendar.js";
import { t } from "./language.js";
import { toast } from "./widgets.js";

const byId = (list) => new Map((list ?? []).map((each) => [each.id, each]));

export class Site {
  #session;

  constructor(session, me, { id, timezone, mode }, lost) {
    this.#session = session;
    Object.assign(this, { id, mode, me, lost, redraw: session.redraw });
    this.mayOperate = ["operator", "admin"].includes(me.role);
    let nowMs = Date.now();
    if (me.role !== "tenant") {
      this.layoutFeed = this.read("layout");
      this.layout = this.layoutFeed.data;
      // The site's clock counts, as a phone's may be wrong.
      if (this.layout) nowMs += Date.parse(this.layout.now) - this.layoutFeed.answeredMs;
    }
    this.calendar = new Calendar(timezone, nowMs);
  }

  read(route, { everyS, key = route } = {}) {
    const feed = this.#session.feeds.read(this.#path(route), { everyS, key: this.#path(key) });
    return { ...feed, stale: feed.stale || this.lost };
  }

  /** As `read`, for a list, with its entries by id as `all`. */
  readById(route) {
    const feed = this.read(route);
    return { ...feed, all: byId(feed.data) };
  }

  /** Throws a `Refusal`. Once it returns, the page knows the new state. */
  async change(method, route, body, done) {
    try {
      await this.#session.api.json(method, this.#path(route), { body });
    } catch (refusal) {
      if (!refusal.status) refusal.message += ` ${t("Check whether the change was made.")}`;
      throw refusal;
    }
    await this.#session.feeds.refresh();
    toast(done);
  }

  download(route) {
    return this.#session.api.download(this.#path(route));
  }

  #path(route) {
    return `sites/${encodeURIComponent(this.id)}/${route}`;
  }
}
