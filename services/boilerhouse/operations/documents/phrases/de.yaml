# Statement
statement_title: Heiz- und Warmwasserkostenabrechnung
draft: Entwurf
draft_notice: Dies ist ein Entwurf. Er wurde nicht ausgestellt, und seine Zahlen können sich ändern.
flat: Wohnung
tenant: Nutzer
address: Anschrift
owner: Eigentümer, für die Zeit des Leerstands
building: Gebäude
your_days: Ihr Nutzungszeitraum
floor_area: Wohnfläche
chargeable_area: Anrechenbare Fläche
own_of_whole: "{own} von insgesamt {whole}"
persons: Personen
issuer: Aussteller
issued: Ausgestellt am
revision: Fassung
reason: Grund
result: Ergebnis
heating: Heizung
hot_water: Warmwasser
water: Wasser für Warmwasser
your_total: Ihre Kosten
not_by_consumption: Kürzung um {share}, da nicht nach Verbrauch abgerechnet
no_remote_reading: Kürzung um {share}, da die Geräte nicht fernablesbar sind
no_information: Kürzung um {share} wegen fehlender Verbrauchsinformationen
advance: Vorauszahlungen
to_pay: Nachzahlung
refund: Guthaben
replaces: Diese Abrechnung ersetzt Fassung {revision}.
cancelled: Die frühere Abrechnung ist aufgehoben, und diese Fassung berechnet Ihnen nichts.
replaced: Dort betrugen Ihre Kosten {cost} ({outcome}). Ist das ausgeglichen, bleibt nur die Differenz von {change}; ein Minus ist zu Ihren Gunsten.

# The building's costs
building_costs: Kosten des Gebäudes
calculation: Rechenweg
shared: Wärme für Heizung und Warmwasser
cost_as_given: Kosten laut Rechnung
standing_charge: Jahresgrundpreis, nach Tagen
from_volume: "aus {volume} zu {kwh} kWh/m³"
for_hot_water: Davon für Warmwasser
for_heating: Davon für Heizung
split_given: wie festgelegt
split_meters: nach beiden Wärmezählern
split_fuel: gemessene Wärme zur gesamten Energie
split_summer: nach dem täglichen Brennstoff im Sommer
split_volume: aus m³ und °C
split_area: aus der Fläche in m²
split_default: nach dem Regelanteil
from_shared: Anteil an der Wärme, siehe oben
base: Grundkosten
consumption: Verbrauchskosten
set_apart: Wohnungen an einer Grenze oder ohne Ablesung
left_to_share: Rest für die übrigen Wohnungen
heat_for_heating: Die Heizung brauchte {heat} zu {price}.
heat_for_hot_water: Das Warmwasser brauchte {heat} zu {price}.
heat_per_area: Das sind {heat} je m².
water_drawn: Das Gebäude bezog {volume} Warmwasser.
water_price: Das Wasser kostete {price}.

# Readings
readings: Messwerte und Flächen im ganzen Zeitraum
meter: Gerät
at_start: Anfangsstand
at_end: Endstand
meter_factor: Faktor
meter_used: Verbrauch
exchanged: "{meter} wurde am {day} getauscht. Endstand des alten Geräts: {old}, Anfangsstand des neuen: {new}."
flat_read: Wohnung, abgelesen
position_factor: Lagefaktor
flat_counted: Wohnung, angesetzt
building_read: Alle, abgelesen
building_counted: Alle, angesetzt
room: Raum
estimated: geschätzt
coefficient: Faktor
origin_given: Es gab keine brauchbare Ablesung, daher ist der Wert geschätzt.
origin_history: Es gab keine brauchbare Ablesung, daher ist der Wert aus früheren Zeiträumen geschätzt.
origin_average: Es gab keine brauchbare Ablesung, daher gilt der Durchschnitt des Gebäudes je m².
origin_refused: Die Ablesung wurde verweigert oder das Gerät beeinflusst.
origin_disconnected: Die Wohnung ist abgetrennt und trägt nur Grundkosten.
partly_estimated: Vom Verbrauch der Wohnung sind {amount} geschätzt, weil Ablesungen fehlen.

# The tenant's share
your_share: Ihr Anteil
by_area: nach Fläche
by_volume: nach umbautem Raum
by_taps: nach Zapfstellen
by_persons: nach Personen
by_readings: nach Messwerten
by_refused: Ablesung verweigert
by_average: nach dem Durchschnitt
by_lower_limit: auf die Untergrenze angehoben
by_upper_limit: auf die Obergrenze gesenkt
by_disconnected: abgetrennt
key_readings: Ihr Teil der Messwerte
key_degree_days: Gradtage
key_heating_days: Heiztage
key_season: Gradtagszahlen, ‰
key_days: Tage
key_person_days: Personen × Tage
why_by_area: "{service}: Schätzungen betreffen mehr als ein Viertel des Gebäudes, daher werden alle Kosten ohne Messwerte verteilt (§ 9a HeizkostenV)."
why_refused: Ohne Ablesung kostet ein Quadratmeter das Dreifache der übrigen Wohnungen. Solche Wohnungen haben {area}, die in der Summe daher dreifach zählen.
without_limited: "Die Messwerte der Wohnungen an einer Grenze zählen in der Summe nicht mit: {sums}."
left_out_of_average: Wohnungen mit {area} und Kosten von {cost} bleiben außer Ansatz; der Durchschnitt beträgt also {average}.
why_lower_limit: Die Heizkosten je m² dürfen einen festen Anteil des Durchschnitts nicht unterschreiten; Wohnungen mit verweigerter Ablesung zählen dabei nicht. Die Zeile nimmt diesen Anteil abzüglich der Grundkosten der Wohnung.
why_upper_limit: Die Heizkosten je m² dürfen das Doppelte des Durchschnitts nicht übersteigen; Wohnungen mit verweigerter Ablesung zählen dabei nicht. Die Zeile nimmt diesen Betrag abzüglich der Grundkosten der Wohnung.
rounding: Die Beträge werden so auf- oder abgerundet, dass alle Abrechnungen zusammen genau die Kosten des Gebäudes ergeben. Eine Zeile kann daher um 0,01 von Ihrer eigenen Berechnung abweichen.

# Comparison and notes
comparison: Vergleich mit dem Vorjahr
this_period: Dieser Zeitraum
last_year: Vorjahr, abgelesen
last_year_corrected: Vorjahr, witterungsbereinigt
weather_correction: "Der frühere Wert ist mit den Gradtagen beider Zeiträume umgerechnet: {sums}."
no_weather: Die Gradtage sind nicht bekannt, daher ist der Vergleich nicht witterungsbereinigt.
no_last_year: Für einen Vergleich liegen keine Messwerte von Ihnen aus dem Vorjahr vor.
against_the_building: Die Wohnung im Vergleich zum Gebäude
whole_period: Im ganzen Zeitraum
this_flat: Diese Wohnung
reference: Durchschnittsnutzer
heating_per_area: Heizkosten je m²
heating_cost: Heizkosten für diese Fläche
heating_used: Heizverbrauch für diese Fläche
hot_water_used: Warmwasserverbrauch je Wohnung
notes: Hinweise
rules_proportional: Die Kosten sind nach den oben genannten Anteilen verteilt.
rules_cz-269-2015: Die Kosten sind nach der tschechischen Verordnung 269/2015 in der ab {edition} geltenden Fassung verteilt.
rules_de-heizkostenv: Die Kosten sind nach der Heizkostenverordnung (HeizkostenV) in der Fassung von {edition} verteilt.
advice_cz-269-2015: Die EKIS-Stellen beraten kostenlos zum Energiesparen, siehe www.mpo-efekt.cz. Wenden Sie sich mit Einwänden zuerst an den Aussteller. Ein Streit kann auch vor einen Mediator oder, bei Verbrauchern, vor die Tschechische Handelsinspektion gebracht werden.
advice_de-heizkostenv: Zum Energiesparen beraten die Verbraucherzentralen, siehe www.verbraucherzentrale.de. Wenden Sie sich mit Einwänden zuerst an den Aussteller. Verbraucher können auch eine Verbraucherschlichtungsstelle anrufen.
unit_units: Einh.
each_units: Einh.
unit_taps: Zapfst.
unit_persons: Pers.

# Monthly notice
notice_title: Ihre monatliche Verbrauchsinformation
average_flat: Durchschnittswohnung Ihrer Größe
no_readings: Für diesen Monat liegen zu wenige Messwerte vor.
month_estimated: Ein Teil des Monats ist geschätzt, weil Messwerte fehlen.
position_corrected: Die Werte enthalten den Lagefaktor Ihrer Wohnung von {factor}.
notice_note: Dies ist eine Information und keine Abrechnung. Wo die Geräte keine kWh zählen, sind diese aus ihren Werten errechnet.

# Energy report
report_title: Energiebericht
energy_used: Energieverbrauch
gross: Brennwert
net: Heizwert
coverage: Anteil des Zeitraums mit Messwerten
per_area: Energie je Wohnfläche
cost: Kosten
carbon: CO₂
heat_made: Gemessene Wärme
efficiency: Nutzungsgrad, Wärme zu Brennstoff
seasonal_cop: Arbeitszahl der Wärmepumpe {name}
full_load_hours: Vollbenutzungsstunden
degree_days: Gradtage
without_hot_water: Die Wärme für Warmwasser wird nicht gemessen und fehlt daher in Wärme, Nutzungsgrad und Vollbenutzungsstunden.
by_month: Nach Monaten
savings: Einsparung gegenüber dem Basiszeitraum
expected: Basiszeitraum bei der Witterung dieses Zeitraums
used: Verbraucht
saved: Eingespart
saved_share: Als Anteil
saved_cost: In Geld, zu Preisen dieses Zeitraums
saved_carbon: In CO₂
significant: Der Unterschied ist größer als seine Unsicherheit. Er umfasst alles, was sich seit dem Basiszeitraum geändert hat, ob Regelung, Gebäude oder Bewohner.
not_significant: Der Unterschied liegt innerhalb seiner Unsicherheit, eine Einsparung ist also nicht belegt.
poor_fit: Die Witterung erklärt den Basiszeitraum schlecht.
short_baseline: Der Basiszeitraum ist kürzer als ein Jahr.
other_weather: In diesem Zeitraum gab es Witterung, die im Basiszeitraum nicht vorkam.
days_left_out: Tage ohne Messwerte oder Wetterdaten sind ausgelassen.
baseline_model: Im Basiszeitraum, {period}, brauchte ein Tag {base} und je Grad unter {balance} weitere {slope}. Der CV(RMSE) des Modells beträgt {cv}. Die Unsicherheit gilt bei einem Konfidenzniveau von {confidence}.

# Carbon costs, estimates and fallbacks
no_co2_information: Kürzung um {share}, da die CO₂-Kosten nicht ausgewiesen wurden
deducted_of: von {amount}
co2_title: Kohlendioxidkosten (CO2KostAufG)
co2_emitted: CO₂-Ausstoß des Gebäudes
co2_step: Einstufung und Vermieteranteil danach
co2_in_step: "Stufe {step} von 10: {least} bis unter {below} kg/m²"
co2_last_step: "Stufe {step} von 10: ab {least} kg/m²"
co2_non_residential: Nichtwohngebäude (§ 8)
co2_cost: CO₂-Kosten im Brennstoff
co2_landlord: Vermieteranteil an den CO₂-Kosten
co2_tenants: Anteil aller Mieter
co2_yours: Ihr Anteil, in Ihren Kosten enthalten
co2_as_costs: Im Verhältnis Ihrer Kosten zu denen des Gebäudes
co2_part_year: Der Zeitraum umfasst {share} eines Jahres; die Stufenwerte sind daher anteilig gekürzt (§ 5 Abs. 1).
co2_building: Öffentlich-rechtliche Vorgaben stehen einer wesentlichen energetischen Verbesserung des Gebäudes entgegen; der Vermieteranteil ist daher halbiert (§ 9 Abs. 1).
co2_supply: Öffentlich-rechtliche Vorgaben stehen einer wesentlichen Verbesserung der Wärmeversorgung entgegen; der Vermieteranteil ist daher halbiert (§ 9 Abs. 1).
co2_both: Öffentlich-rechtliche Vorgaben stehen der Verbesserung des Gebäudes und der Wärmeversorgung entgegen; die CO₂-Kosten werden daher nicht aufgeteilt (§ 9 Abs. 2).
co2_new_heat_connection: Das Gebäude wurde erstmals nach dem 1. Januar 2023 an Wärme aus Anlagen im Europäischen Emissionshandel angeschlossen; die CO₂-Kosten werden daher nicht aufgeteilt (§ 2 Abs. 4).
co2_no_heating_bill: Das Gebäude fällt unter § 11 HeizkostenV; die CO₂-Kosten werden daher nicht aufgeteilt (§ 2 Abs. 7).
co2_share_given: Der Aussteller hat den Vermieteranteil festgelegt, mindestens in der Höhe, die sich oben ergibt.
remarks: Schätzungen und Ablesetage
remark_read_off_day: "{meter} wurde nicht zu Beginn des {edge} abgelesen, sondern am {day}. Der Verbrauch der Tage dazwischen ist aus den Ablesungen errechnet, für Heizung nach Gradtagszahlen, für Wasser zeitanteilig."
remark_meter_silent: Für {meter} fehlen verwertbare Ablesungen in der Zeit vom {first} bis {last}.
remark_estimate_season: "{meter}: {amount} des Verbrauchs sind aus seinen Ablesungen zu anderen Zeiten geschätzt, da eine rechtzeitige Ablesung fehlt."
remark_estimate_own_ratio: "{meter}: Für diese Zeit sind {amount} geschätzt, nach seinem Verhältnis zu den anderen Geräten der Wohnung, solange es arbeitete."
remark_estimate_history: "{meter}: Für diese Zeit sind {amount} geschätzt, nach seinem Verhältnis zu den anderen Geräten der Wohnung in den Vorjahren."
remark_estimate_other_rooms: "{meter}: Für diese Zeit sind {amount} geschätzt, als Mittel der anderen Geräte der Wohnung."
remark_at_least_recorded: "{service}: Die Schätzung läge unter dem, was das Gerät vor dem Ausfall erfasst hatte; daher gilt dieser Wert."
remark_standard_split: Die Wärme für Warmwasser wird nicht gemessen; auf sie entfallen daher pauschal 40 % der gemeinsamen Kosten.
remark_split_by_formula: Die Wärme für Warmwasser wird nicht gemessen und ist daher nach der Gleichung des § 9 Abs. 2 HeizkostenV bestimmt.
remark_split_by_flats: Die Heizung hat keinen eigenen Zähler; für die Trennung vom Warmwasser steht daher die Summe der Wärmezähler der Wohnungen.
remark_split_without_heat: Die Wärme der Wärmepumpe wird nicht vollständig gemessen; die Trennung von Heizung und Warmwasser ist daher geschätzt.
remark_heat_pump_assumed: Die Wärme wird mit Strom erzeugt und als Wärme einer Wärmepumpe abgerechnet.
remark_no_consumption: "{service}: Keine Wohnung hat einen erfassten Verbrauch; die Kosten werden daher nicht nach Verbrauch verteilt."
remark_meter_left_out: Der Hauszähler {meter} hat zu wenige Ablesungen und wird nicht verwendet.
remark_meter_estimated: Beim Hauszähler {meter} sind {percent} % geschätzt, da Ablesungen fehlen.
remark_price_fallback: "Für {percent} % der Energie des Hauszählers {meter} liegt kein Börsenpreis vor; dafür gilt ein fester Ersatzpreis."
remark_price_coarse: "{percent} % der Energie des Hauszählers {meter} liegen zwischen Ablesungen im Abstand von Stunden; Preis und Leistungsspitze sind daher geschätzt."
remark_return_unknown: "Für {percent} % der Energie des Hauszählers {meter} liegt keine Rücklauftemperatur vor; das Rücklaufentgelt ist daher geschätzt."
remark_fuel_not_read: Der Hauszähler {meter} wurde nicht an beiden Enden des Zeitraums abgelesen oder hat eine Lücke; seine Kosten sind daher teils errechnet.
