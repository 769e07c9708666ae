"""The energy report, for the owner."""

from collections.abc import Iterator
from typing import get_args

from boilerhouse.operations.documents.layout import (
    Bar,
    Bars,
    Block,
    Heading,
    Paragraph,
    Printout,
    Row,
    Table,
)
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.energy.baseline import Savings
from boilerhouse_models.accounting.energy.report import EnergyReport
from boilerhouse_models.site.sections.billing_terms import Language


def energy_printout(
    report: EnergyReport, language: Language | None, of_site: str = "en"
) -> Printout:
    """The site's language serves where none is asked for, if documents have phrases in it."""
    known: dict[str, Language] = {each: each for each in get_args(Language)}
    say = Translator(language or known.get(of_site, "en"), report.currency)
    blocks: list[Block] = [Table((62, 38), 1, list(_figures(say, report)))]
    if report.leaves_out_hot_water and report.heat_kwh is not None:
        blocks.append(Paragraph(say("without_hot_water"), small=True))
    if report.savings:
        blocks += _savings(say, report, report.savings)
    bars = [
        Bar(
            say.month(month.start),
            month.energy_kwh,
            say.quantity(month.energy_kwh, "kWh", 0) + cold,
            own=True,
        )
        for month in report.months
        if month.energy_kwh is not None
        for cold in [
            "" if month.degree_days is None else f" · {say.quantity(month.degree_days, 'K·d', 0)}"
        ]
    ]
    blocks += [Heading(say("by_month")), Bars("", bars)]
    subtitle = " · ".join(filter(None, (report.building, say.days(report.start, report.end))))
    return Printout(say("report_title"), subtitle, say.language, blocks)


def _figures(say: Translator, report: EnergyReport) -> Iterator[Row]:
    yield Row((say("energy_used"), say.quantity(report.energy_kwh, "kWh", 0)), strong=True)
    for each in report.purchases:
        basis = f" ({say(each.calorific_basis)})" if each.calorific_basis else ""
        amounts = {each.unit: each.amount, "kWh": each.energy_kwh}
        yield Row(
            (each.label + basis, " = ".join(say.quantity(v, u, 0) for u, v in amounts.items()))
        )
    figures = {
        "coverage": (100 * report.coverage if report.coverage < 1 else None, "%", 1),
        "per_area": (report.kwh_per_m2, "kWh/m²", 1),
        "carbon": (report.co2_kg, "kg", 0),
        "heat_made": (report.heat_kwh, "kWh", 0),
        "efficiency": (report.efficiency and 100 * report.efficiency, "%", 1),
        "full_load_hours": (report.full_load_hours, "h", 0),
        "degree_days": (report.degree_days, "K·d", 0),
    }
    if report.cost is not None:
        yield Row((say("cost"), say.money(report.cost)))
    for key, (value, unit, places) in figures.items():
        if value is not None:
            yield Row((say(key), say.quantity(value, unit, places)))
    for pump in report.heat_pumps:
        if pump.seasonal_cop is not None:
            yield Row((say("seasonal_cop", name=pump.id), say.number(pump.seasonal_cop, 2)))


def _savings(say: Translator, report: EnergyReport, found: Savings) -> Iterator[Block]:
    margin_percent = 100 * found.uncertainty_kwh / found.expected_kwh
    in_kwh = f"{say.number(found.saved_kwh, 0)} ± {say.quantity(found.uncertainty_kwh, 'kWh', 0)}"
    in_percent = f"{say.number(found.saved_percent, 1)} ± {say.quantity(margin_percent, '%', 1)}"
    rows = [
        Row((say("expected"), say.quantity(found.expected_kwh, "kWh", 0))),
        Row((say("used"), say.quantity(found.used_kwh, "kWh", 0))),
        Row((say("saved"), in_kwh), strong=True),
        Row((say("saved_share"), in_percent)),
    ]
    if report.saved_cost is not None:
        rows.append(Row((say("saved_cost"), say.money(report.saved_cost))))
    if report.saved_co2_kg is not None:
        rows.append(Row((say("saved_carbon"), say.quantity(report.saved_co2_kg, "kg", 0))))
    yield Heading(say("savings"))
    yield Table((62, 38), 1, rows)
    verdict = say("significant" if found.significant else "not_significant")
    yield Paragraph(" ".join([verdict, *(say(caveat) for caveat in found.caveats)]))
    if report.baseline_start and report.baseline_end:
        model = say(
            "baseline_model",
            period=say.days(report.baseline_start, report.baseline_end),
            base=say.quantity(found.base_kwh_per_day, "kWh", 1),
            slope=say.quantity(found.kwh_per_k_day, "kWh", 1),
            balance=say.quantity(found.balance_c, "°C"),
            cv=say.quantity(found.cv_rmse_percent, "%", 1),
            confidence=say.quantity(found.confidence_percent, "%"),
        )
        yield Paragraph(model, small=True)
