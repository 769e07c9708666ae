// Times as the site's clocks show them, wherever the browser is.

import { locale } from "./language.js";

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
// For what is parsed again, which must look the same in every language.
const FIXED = "en-GB";
const formats = new Map();

function format(timeZone, options, time, inLocale = locale) {
  const key = JSON.stringify([timeZone, options, inLocale]);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(inLocale, { timeZone, hourCycle: "h23", ...options }));
  return formats.get(key).format(new Date(time));
}

/** For a date without a time, such as 2026-01-31, which belongs to no zone. */
export const plainDate = (date) => format("UTC", { day: "numeric", month: "short", year: "numeric" }, date);
/** Monday is 0. The year 2024 began with one. */
export const weekday = (index) => format("UTC", { weekday: "short" }, Date.UTC(2024, 0, 1 + index));
export const plainMonth = (date) => format("UTC", { month: "long", year: "numeric" }, date);

/** Its methods take ISO 8601 or epoch milliseconds. */
export class Calendar {
  constructor(timezone, nowMs) {
    this.timezone = timezone;
    this.nowMs = nowMs;
  }

  clock(time) {
    return format(this.timezone, { hour: "2-digit", minute: "2-digit" }, time, FIXED);
  }

  day(time) {
    return format(this.timezone, { day: "numeric", month: "short" }, time);
  }

  month(time) {
    return format(this.timezone, { month: "short", year: "numeric" }, time);
  }

  /** As short as is still clear: today's times have no date. */
  moment(time) {
    const date = this.date(time);
    if (date === this.date(this.nowMs)) return this.clock(time);
    const isNear = Math.abs(new Date(time) - this.nowMs) < 300 * DAY_MS;
    return `${isNear ? this.day(time) : plainDate(date)} ${this.clock(time)}`;
  }

  /** As 2026-01-31. */
  date(time) {
    return format(this.timezone, { day: "2-digit", month: "2-digit", year: "numeric" }, time, FIXED).split("/").reverse().join("-");
  }

  daysAgo(days) {
    return new Date(Date.parse(this.date(this.nowMs)) - days * DAY_MS).toISOString().slice(0, 10);
  }

  /** As 2026-01. */
  monthsAgo(months) {
    const [year, month] = this.date(this.nowMs).split("-");
    return new Date(Date.UTC(year, month - 1 - months)).toISOString().slice(0, 7);
  }

  /** The moments in a range at which the site's clocks show a whole multiple of the step. */
  ticks(startMs, endMs, stepMs) {
    const ticks = [];
    const firstWallMs = Math.ceil((startMs + this.#offsetMs(startMs)) / stepMs) * stepMs;
    for (let wallMs = firstWallMs; ; wallMs += stepMs) {
      const tickMs = wallMs - this.#offsetMs(wallMs - this.#offsetMs(wallMs));
      if (tickMs > endMs) return ticks;
      ticks.push(tickMs);
    }
  }

  #offsetMs(timeMs) {
    return Date.parse(`${this.date(timeMs)}T${this.clock(timeMs)}Z`) - Math.floor(timeMs / 60_000) * 60_000;
  }
}
