# The review's findings, by id. The English stands in the billing model's findings.py.
standard_split: Die Wärme für Warmwasser wird nicht gemessen und erhält pauschal 40 % der gemeinsamen Kosten. Geben Sie möglichst 'shared.summer', 'shared.hot_water_share' oder 'hot_water.energy_kwh' an.
split_by_formula: Die Wärme für Warmwasser wird nicht gemessen, sondern errechnet. § 9 Abs. 2 erlaubt das nur bei unzumutbar hohem Aufwand.
split_by_flats: Die Heizung hat keinen eigenen Zähler; für die Trennung vom Warmwasser steht daher die Summe der Wärmezähler der Wohnungen.
split_without_heat: Die Wärme der Wärmepumpe wird nicht vollständig gemessen; die Trennung von Heizung und Warmwasser ist daher geschätzt.
heat_pump_assumed: Die Anlage bezieht Strom und gilt daher als Wärmepumpe. Bestätigen Sie das mit 'shared.source'.
source_unknown: "Die Brennstoffzähler sind verschiedener Art, und der Anteil des Warmwassers hängt vom Wärmeerzeuger ab. Geben Sie 'shared.source' an: mixed für eine Wärmepumpe neben einem Kessel, sonst gas_gross, boiler oder purchased."
absent_payer: "Wohnung {flat}: „{tenant}“ hat gezahlt, wohnte aber in diesem Zeitraum nicht dort."
absent_tenant: "Wohnung {flat}: „{tenant}“ wohnte in diesem Zeitraum nicht dort."
position_factor: Eine Wohnung hat einen Lagefaktor, den die HeizkostenV nicht vorsieht.
no_consumption: "{service}: Keine Wohnung hat einen erfassten Verbrauch; die Kosten werden daher nicht nach Verbrauch verteilt."
over_the_building: "{service}: Die Wohnungen ergeben {flats} {unit}, das Gebäude aber nur {whole}. Prüfen Sie die Ablesungen."
under_the_building: "{service}: Die Wohnungen ergeben nur {flats} {unit} von {whole} des Gebäudes. Suchen Sie nach einem stehenden Zähler oder einem Leck."
sub_meters: Die Unterzähler von „{meter}“ ergeben {parts} {unit}, er selbst aber {whole}. Prüfen Sie die Ablesungen.
estimated_history: "Wohnung {flat}, {service}: Die Ablesung fehlt; geschätzt wird nach früheren Zeiträumen."
estimated_average: "Wohnung {flat}, {service}: Die Ablesung fehlt; geschätzt wird nach dem Durchschnitt des Gebäudes."
partly_estimated: "Wohnung {flat}, {service}: {percent} % des Verbrauchs sind geschätzt."
too_many_estimates: "{service}: Schätzungen betreffen {percent} % des Gebäudes, also über 25 %; daher wird nichts nach Verbrauch verteilt (§ 9a). Mieter können ein Kürzungsrecht haben."
stood_still: "Wohnung {flat}, {service}: Sie war bewohnt, aber der Zähler stand still. Ist er ausgefallen, geben Sie '{key}: failed' an."
meter_stopped: Wohnung {flat} war bewohnt, aber Zähler „{meter}“ steht seit dem {day} still. Ist er ausgefallen, nennen Sie ihn in 'failed_meters'.
above_last_period: "Wohnung {flat}, {service}: {units} ist über das Doppelte des letzten Zeitraums, {usual}."
below_last_period: "Wohnung {flat}, {service}: {units} ist unter der Hälfte des letzten Zeitraums, {usual}."
above_the_others: "Wohnung {flat}, {service}: {units} ist über das Dreifache der anderen bei gleicher Fläche, {usual}."
below_the_others: "Wohnung {flat}, {service}: {units} ist unter einem Fünftel der anderen bei gleicher Fläche, {usual}."
unknown_time: Zähler „{meter}“ hat Lücken zwischen {first} und {last}. Ergänzen Sie Ablesungen oder seinen Tausch in 'swaps'.
read_off_day: "Zum {edge} stammt die nächste Ablesung vom {day} (Zähler: {count}). Die Tage dazwischen sind errechnet."
meter_left_out: Der Hauszähler {meter} hat zu wenige Ablesungen und wird nicht verwendet.
meter_estimated: Beim Hauszähler {meter} sind {percent} % geschätzt, da Ablesungen fehlen.
fuel_not_read: Der Hauszähler {meter} wurde nicht an beiden Enden des Zeitraums abgelesen oder hat eine Lücke; seine Kosten sind daher teils errechnet.
price_fallback: "Zähler {meter}: Für {percent} % der Energie fehlt der Day-Ahead-Preis; es gilt der Preis aus der Anlagendatei."
price_coarse: "Zähler {meter}: {percent} % der Energie liegen zwischen Ablesungen im Abstand von Stunden; Preis und Leistungsspitze sind daher geschätzt."
return_unknown: "Zähler {meter}: Für {percent} % der Energie fehlt die Rücklauftemperatur; der Rücklaufzuschlag ist daher geschätzt."
cost_on_top: "{service}: Die angegebenen Kosten kommen zum gemessenen Brennstoff hinzu. Um ihn zu ersetzen, geben Sie 'shared.cost' an."
invoice_and_meter: Die Rechnung „{name}“, {amount}, kommt zu {metered} für Zähler „{meter}“ hinzu und zählt das womöglich doppelt. Soll sie den Betrag ersetzen, geben Sie sie als '{key}.cost' an.
invoice_twice: Die Rechnungen „{name}“ und „{other}“, {amount}, sind womöglich eine, die doppelt zählt.
register_is_use: Die Werte von Zähler „{meter}“ sehen nach Verbrauch je Intervall aus, nicht nach Zählerständen. Siehe 'per_interval'.
period_too_long: Der Zeitraum hat {days} Tage, mehr als die zwölf Monate, die {law} erlaubt.
deadline_near: "Die Frist naht: Die Abrechnung muss den Mietern bis zum {day} zugehen ({law})."
deadline_passed: "Die Frist ist abgelaufen: Die Abrechnung war bis zum {day} fällig ({law}). Das kann Nachforderungen ausschließen oder eine Strafe kosten."
no_heat_figures: "{service}: Es fehlen die Wärme in GJ und der Preis je GJ nach § 6 der Verordnung 269/2015. Geben Sie 'energy_kwh' an."
no_deduction: Alle Kosten sind nach Verbrauch verteilt; die Kürzung um 15 % erfasst daher nichts.
co2_missing: Die CO₂-Kosten fehlen. Der Vermieter muss einen Anteil tragen, sonst dürfen Mieter um 3 % kürzen (§ 7 CO2KostAufG).
co2_twice: Die Gutschrift „{name}“ ist womöglich der Vermieteranteil an den CO₂-Kosten, der schon abgezogen wird.
co2_price: Die CO₂-Kosten ergeben {price} je Tonne. Prüfen Sie Menge und Betrag.
co2_too_early: Der Zeitraum begann vor 2023; die CO₂-Kosten werden daher nicht aufgeteilt (§ 11 CO2KostAufG).
facts_kept: "Neben den neuen gelten diese früheren Angaben weiter: {key}."
facts_dropped: "Gegenüber der letzten Fassung fehlen diese Angaben: {key}."
total_changed: Fassung {revision} ergab {before}, diese ergibt {now}.
