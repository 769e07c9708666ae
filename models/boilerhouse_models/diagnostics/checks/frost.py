"""Water that is about to freeze. A cold room is the boiler service's alarm."""

from collections.abc import Iterator
from functools import partial

from boilerhouse_models.accounting.pipes.cooling import cooling_per_h, hours_to
from boilerhouse_models.accounting.pipes.segments import ambient_now_c
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.pipes import Segment
from boilerhouse_models.site.sections.zones import Zone

_WARNING_H = 12.0
_NEAR_FROST_K, _COLD_COIL_C, _COLD_HEADER_C = 3.0, 8.0, 5.0


def frost_checks(site: Site) -> Iterator[Check]:
    for name, segment in site.pipes.items():
        per_h = cooling_per_h(segment, len(segment.fluids))
        needs = {"supply": segment.supply, "ambient": segment.ambient}
        if segment.ambient or segment.placement == "outdoors":
            yield Check(f"pipe.{name}:frost_risk", partial(_pipe, segment, per_h), needs)
    for name, zone in site.zones.items():
        if zone.air_handler:
            coil = {"outdoor": zone.outdoor, "return": zone.return_point}
            yield Check(f"zone.{name}:frost_risk", partial(_coil, zone), coil)
    if site.heat_sources:
        header = site.boiler_room.header
        yield Check(
            "boiler_room.header:frost_risk", partial(_header, header or ""), {"header": header}
        )


def _pipe(segment: Segment, per_h: float, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    values, ambient_c = moment.values, ambient_now_c(segment, moment.values)
    water_c = min(values[point] for point in segment.fluids if point in values)
    hours = hours_to(per_h, water_c, ambient_c, segment.freezes_c)
    if hours is None:
        return False
    if segment.flow and segment.flow not in values and water_c >= segment.freezes_c + _NEAR_FROST_K:
        return None
    stands = values.get(segment.flow or "") == 0 and hours < _WARNING_H * (1.5 if raised else 1)
    return (stands or water_c < segment.freezes_c + _NEAR_FROST_K) and Symptom(
        f"The water is at {water_c:.0f} °C with {ambient_c:.0f} °C around it. Standing, it "
        f"freezes in about {counted(hours, 'hour', '.0f')}."
    )


def _coil(zone: Zone, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    return_c, outdoor_c = moment.values[zone.return_point or ""], moment.values[zone.outdoor]
    return (outdoor_c < 0 and return_c < _COLD_COIL_C + 4 * raised) and Symptom(
        f"The coil's return is at {return_c:.0f} °C, in air of {outdoor_c:.0f} °C."
    )


def _header(point: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    water_c = moment.values[point]
    return water_c < _COLD_HEADER_C + 2 * raised and Symptom(f"It is at {water_c:.0f} °C.")


CHECK_GROUP = CheckGroup(
    checks=frost_checks,
    position=5,
    kinds=(
        AlarmKind(
            "frost_risk",
            title=N_("{subject} may freeze."),
            severity="critical",
            delay_min=10,
            clear_min=30,
            cause=N_("The water stands in the cold, after a pump or the heat has failed."),
            action=N_("Get the water moving and warm, or drain it."),
        ),
    ),
)
