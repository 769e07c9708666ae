"""Adding to a period's facts and removing from them, so that nothing else is lost."""

from collections.abc import Iterator, Sequence
from typing import Any

from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.fields import KeyPath

Data = dict[str, Any]
# The lists whose entries are known by one of their keys. Any other list is replaced as a whole.
_KNOWN_BY = {"flats": "id", "tenants": "name", "items": "name", "devices": "name"}
# Two ways to say one thing: giving one sets the other aside.
_RIVALS = {
    "rooms": ("chargeable_area_m2",),
    "chargeable_area_m2": ("rooms",),
    "tenant": ("tenants",),
    "tenants": ("tenant",),
    "taps": ("tap_units", "tap_count"),
    "tap_units": ("taps",),
    "fuel_kwh": ("fuel_amount",),
    "fuel_amount": ("fuel_kwh",),
    "advance_per_month": ("advance",),
}
# What a flat may say of its only tenant.
_OF_THE_TENANT = ("advance", "persons")


def merged(known: Data, given: Data) -> Data:
    """A key that is given as null is removed."""
    known = _in_the_form_of(given, known)
    set_aside = {rival for key in given if given[key] is not None for rival in _RIVALS.get(key, ())}
    result = {key: value for key, value in known.items() if key not in set_aside or key in given}
    for key, value in given.items():
        old = known.get(key)
        if value is None:
            result.pop(key, None)
        elif isinstance(value, dict):
            result[key] = merged(old if isinstance(old, dict) else {}, value)
        elif key in _KNOWN_BY and isinstance(value, list):
            result[key] = _merged_entries(key, old if isinstance(old, list) else [], value)
        else:
            result[key] = value
    return result


def _in_the_form_of(given: Data, known: Data) -> Data:
    """A flat's only tenant stands under `tenant` or `tenants`, and either form amends the other."""
    listed, before = given.get("tenants"), known.get("tenants")
    if isinstance(listed, list) and listed:
        name = _name("tenants", {"name": known.get("tenant")})
        named = [each for each in listed if name and _name("tenants", each) == name]
        if named:
            own = {key: known[key] for key in _OF_THE_TENANT if key in known}
            rest = {key: value for key, value in known.items() if key not in own}
            return rest | {"tenants": [{"name": known["tenant"]} | own]}
        # The flat's own figure would outrank the one that is given now.
        anew = {key for each in listed if isinstance(each, dict) for key in each}
        anew |= {"advance"} if "advance_per_month" in anew else set()
        return {k: v for k, v in known.items() if not (k in _OF_THE_TENANT and k in anew)}
    if isinstance(before, list) and len(before) == 1 and given.get("tenant"):
        is_same = _name("tenants", before[0]) == str(given["tenant"]).strip()
        if is_same:
            return {key: before[0][key] for key in _OF_THE_TENANT if key in before[0]} | known
    return known


def _merged_entries(key: str, known: list[Any], given: list[Any]) -> list[Any]:
    result = list(known)
    free: dict[str | None, list[int]] = {}
    for index, entry in enumerate(known):
        free.setdefault(_name(key, entry), []).append(index)
    names = [_name(key, entry) for entry in given]
    for name, entry in zip(names, given, strict=True):
        places = free.get(name, []) if name else []
        if len(places) > 1 and names.count(name) < len(places):
            start = entry.get("from")
            places = [index for index in places if start and known[index].get("from") == start]
            if len(places) != 1:
                raise BoilerhouseError(
                    f"Several of the '{key}' are called {excerpt(name or '')}. Give them all, or "
                    "remove them first."
                )
        if places:
            free[name].remove(index := places[0])
            result[index] = merged(known[index], entry)
        else:
            result.append(merged({}, entry) if isinstance(entry, dict) else entry)
    return result


def _name(key: str | int, entry: object) -> str | None:
    name = entry.get(_KNOWN_BY.get(str(key))) if isinstance(entry, dict) else None
    return None if name is None else str(name).strip()


def without(known: Data, path: str | Sequence[str]) -> Data:
    """`path` is keys and names, as a list or joined by dots: flats.3.advance."""
    text = path if isinstance(path, str) else ".".join(path)
    places = {".".join(place): place for place in _places(known, ())}
    if text not in places:
        raise BoilerhouseError(f"There is no fact {excerpt(text)}. {suggest(text, places)}")
    return dict(_without(known, places[text], ""))


def _without(value: Any, place: tuple[str, ...], key: str) -> Any:
    first, rest = place[0], place[1:]
    if isinstance(value, dict):
        kept = {k: v for k, v in value.items() if k != first or rest}
        return kept | ({first: _without(value[first], rest, first)} if rest else {})
    return [
        _without(entry, rest, key) if _name(key, entry) == first else entry
        for entry in value
        if rest or _name(key, entry) != first
    ]


def _places(data: Data, above: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for key, value in data.items():
        yield (*above, key)
        if isinstance(value, dict):
            yield from _places(value, (*above, key))
        for entry in value if isinstance(value, list) else ():
            if name := _name(key, entry):
                yield (*above, key, name)
                yield from _places(entry, (*above, key, name))


def missing_from(given: Data, known: Data) -> list[str]:
    """The outermost of the known facts that are not among those given."""
    present = {(), *_places(given, ())}
    # What a flat said of its only tenant may now stand under `tenants`.
    listed = [p for p in present if len(p) > 3 and p[2] == "tenants"]
    present |= {(*p[:2], p[4]) for p in listed if p[4:] and p[4] in _OF_THE_TENANT}
    only = {_name("flats", f): f.get("tenant") for f in known.get("flats") or () if listed}
    present |= {(*p[:2], "tenant") for p in listed if only.get(p[1]) == p[3]}
    lacking = (p for p in _places(known, ()) if p not in present and p[:-1] in present)
    return list(dict.fromkeys(".".join(place) for place in lacking))


def path_as_given(path: KeyPath, data: Any, given: Any) -> KeyPath:
    """An entry's place in a merged list may not be its place in the file that changed it."""
    steps = list(path)
    for depth, step in enumerate(path):
        if isinstance(data, dict) and isinstance(given, dict):
            data, given = data.get(step), given.get(step)
        elif isinstance(data, list) and isinstance(given, list) and isinstance(step, int):
            key = path[depth - 1]
            name = _name(key, data[step]) if step < len(data) else None
            places = [index for index, entry in enumerate(given) if _name(key, entry) == name]
            if not name or not places:
                break
            steps[depth] = step if step in places else places[0]
            data, given = data[step], given[int(steps[depth])]
    return tuple(steps)
