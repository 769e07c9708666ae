// The part of the address after "#": the site, the view and what is picked in it.

const current = () => new URLSearchParams(location.hash.slice(1));

export const picked = (name) => current().get(name);

/** A link to another view of the same site. */
export function linkTo(view, choices = {}) {
  return `#${new URLSearchParams({ site: picked("site") ?? "", view, ...choices })}`;
}

/** Notes a choice without adding a step to the browser's history. Null removes it. */
export function pick(name, value) {
  const choices = current();
  if (value === null) choices.delete(name);
  else choices.set(name, value);
  history.replaceState(null, "", `${location.pathname}${location.search}${String(choices) && `#${choices}`}`);
}
