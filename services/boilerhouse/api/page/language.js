// The reader's language: the one chosen here, or else the browser's. Texts without a translation stay English.

const KEY = "boilerhouse-language";

async function fetched(name, otherwise) {
  try {
    const answer = await fetch(`page/languages${name}.json`, { signal: AbortSignal.timeout(15_000) });
    return answer.ok ? await answer.json() : otherwise;
  } catch {
    return otherwise;
  }
}

function kept() {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null;
  }
}

/** Each language's own name, by its code. */
export const LANGUAGES = await fetched("", { en: "English" });
const wanted = [new URLSearchParams(location.search).get("language"), kept(), ...navigator.languages.flatMap((tag) => [tag.replace("-", "_"), tag.split("-")[0]])];
export const language = wanted.find((code) => Object.hasOwn(LANGUAGES, code)) ?? "en";
/** For `Intl`. */
export const locale = language === "en" ? "en-GB" : language.replace("_", "-");
const NONE = { messages: {}, forms: [] };
const { messages, forms } = language === "en" ? NONE : await fetched(`/${language}`, NONE);
document.documentElement.lang = language.replace("_", "-");

/** Modules translate as they load, so the page loads anew. */
export function chooseLanguage(code) {
  const address = new URL(location);
  try {
    localStorage.setItem(KEY, code);
    address.searchParams.delete("language");
  } catch {
    address.searchParams.set("language", code);
  }
  history.replaceState(null, "", address);
  location.reload();
}

const translations = (text) => (Object.hasOwn(messages, text) ? messages[text] : []);
const filled = (text, values) => text.replace(/\{(\w+)\}/g, (whole, name) => (name in values ? values[name] : whole));

/** The text is a literal, so that the extractor finds it. `{name}` stands for `values.name`. */
export const t = (text, values = {}) => filled(translations(text)[0] || text, values);

/** In the plural form that `count` takes, which `{count}` stands for. */
export function tn(one, several, count, values = {}) {
  // Plural rules look at no more than the last two digits of a large number.
  const whole = Number.isInteger(count) ? Math.abs(count) : 2;
  const text = translations(one)[forms[whole < 100 ? whole : 100 + (whole % 100)]] || (whole === 1 ? one : several);
  return filled(text, { count: count.toLocaleString(locale), ...values });
}
