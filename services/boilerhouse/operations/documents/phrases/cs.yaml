# Statement
statement_title: Vyúčtování nákladů na vytápění a teplou vodu
draft: Koncept
draft_notice: Toto je koncept. Nebyl vystaven a jeho údaje se mohou změnit.
flat: Byt
tenant: Příjemce služeb
address: Adresa
owner: Vlastník, po dobu neobsazení bytu
building: Dům
your_days: Vaše období
floor_area: Podlahová plocha
chargeable_area: Započitatelná plocha
own_of_whole: "{own} z celkových {whole}"
persons: Počet osob
issuer: Poskytovatel služeb
issued: Vystaveno
revision: Verze
reason: Důvod
result: Výsledek
heating: Vytápění
hot_water: Ohřev vody
water: Voda pro přípravu teplé vody
your_total: Vaše náklady celkem
not_by_consumption: Srážka {share}, protože se neúčtovalo podle spotřeby
no_remote_reading: Srážka {share}, protože měřidla nelze odečítat dálkově
no_information: Srážka {share} za chybějící informace o spotřebě
advance: Zálohy
to_pay: Nedoplatek
refund: Přeplatek
replaces: Toto vyúčtování nahrazuje verzi {revision}.
cancelled: Dřívější vyúčtování se ruší a v této verzi vám nic neúčtujeme.
replaced: V ní činily vaše náklady {cost} ({outcome}). Pokud již byla vyrovnána, zbývá jen rozdíl {change}; záporná částka je ve váš prospěch.

# The building's costs
building_costs: Náklady domu
calculation: Výpočet
shared: Teplo na vytápění a ohřev vody
cost_as_given: Fakturované náklady
standing_charge: roční stálý plat, podle dnů
from_volume: "z {volume} při {kwh} kWh/m³"
for_hot_water: Z toho na ohřev vody
for_heating: Z toho na vytápění
split_given: stanoveným podílem
split_meters: podle obou měřičů tepla
split_fuel: měřené teplo k celkové energii
split_summer: podle denní spotřeby paliva v létě
split_volume: z objemu v m³ a teploty ve °C
split_area: z plochy v m²
split_default: paušálním podílem
from_shared: Podíl na teple, viz výše
base: základní složka
consumption: spotřební složka
set_apart: byty na limitu nebo bez odečtu
left_to_share: Zbývá na ostatní byty
heat_for_heating: Na vytápění připadlo {heat} za {price}.
heat_for_hot_water: Na ohřev vody připadlo {heat} za {price}.
heat_per_area: To je {heat} na m².
water_drawn: Dům odebral {volume} teplé vody.
water_price: Voda stála {price}.

# Readings
readings: Náměry a plochy za celé období
meter: Měřidlo
at_start: Počáteční stav
at_end: Konečný stav
meter_factor: Koeficient
meter_used: Náměr
exchanged: "Měřidlo {meter} bylo vyměněno {day}. Konečný stav starého: {old}, počáteční stav nového: {new}."
flat_read: Náměr bytu
position_factor: Koeficient polohy
flat_counted: Přepočtený náměr bytu
building_read: Náměry všech bytů
building_counted: Přepočtené náměry všech
room: Místnost
estimated: odhad
coefficient: Koeficient
origin_given: Odečet nebyl použitelný, hodnota je proto odhadem.
origin_history: Odečet nebyl použitelný, hodnota je proto odhadnuta z dřívějších období.
origin_average: Odečet nebyl použitelný, proto platí průměr domu na m².
origin_refused: Odečet nebyl umožněn nebo bylo měřidlo ovlivněno.
origin_disconnected: Byt je odpojen a platí jen základní složku.
partly_estimated: Z náměru bytu je kvůli chybějícím odečtům odhadnuto {amount}.

# The tenant's share
your_share: Váš podíl
by_area: podle plochy
by_volume: podle objemu
by_taps: podle počtu výtoků
by_persons: podle počtu osob
by_readings: podle náměrů
by_refused: odečet neumožněn
by_average: podle průměru
by_lower_limit: zvýšená na dolní limit
by_upper_limit: snížená na horní limit
by_disconnected: byt odpojen
key_readings: vaše část náměru
key_degree_days: denostupně
key_heating_days: dny vytápění
key_season: tabulka klimatické náročnosti, ‰
key_days: dny
key_person_days: osoby × dny
why_by_area: "{service}: odhady se týkají více než čtvrtiny domu, proto se všechny náklady podle předpisu dělí bez náměrů (§ 9a HeizkostenV)."
why_refused: Bez odečtu stojí metr čtvereční trojnásobek toho, co u ostatních bytů. Takové byty mají {area} a v celkové ploše jsou proto započteny třikrát.
without_limited: "Náměry bytů na limitu se do součtu nepočítají: {sums}."
left_out_of_average: Nezapočítávají se byty o ploše {area} s náklady {cost}, průměr tedy činí {average}.
why_lower_limit: Náklady na vytápění na m² nesmějí klesnout pod stanovený podíl průměru, do něhož se nepočítají byty s neumožněným odečtem. Řádek uvádí tento podíl po odečtení základní složky bytu.
why_upper_limit: Náklady na vytápění na m² nesmějí překročit dvojnásobek průměru, do něhož se nepočítají byty s neumožněným odečtem. Řádek uvádí tuto částku po odečtení základní složky bytu.
rounding: Částky se zaokrouhlují nahoru či dolů tak, aby součet všech vyúčtování přesně odpovídal nákladům domu. Řádek se proto může od vašeho výpočtu lišit o 0,01.

# Comparison and notes
comparison: Srovnání s předchozím rokem
this_period: Toto období
last_year: O rok dříve, náměr
last_year_corrected: O rok dříve, při počasí tohoto období
weather_correction: "Dřívější náměr je přepočten poměrem denostupňů obou období: {sums}."
no_weather: Denostupně nejsou známy, srovnání proto nezohledňuje počasí.
no_last_year: Vaše náměry z předchozího roku nejsou pro srovnání k dispozici.
against_the_building: Byt ve srovnání s domem
whole_period: Za celé období
this_flat: Tento byt
reference: Referenční příjemce
heating_per_area: Náklady na vytápění na m²
heating_cost: Náklady na vytápění této plochy
heating_used: Náměr vytápění na tuto plochu
hot_water_used: Spotřeba teplé vody na byt
notes: Poznámky
rules_proportional: Náklady jsou rozděleny poměrně podle výše uvedených podílů.
rules_cz-269-2015: Náklady jsou rozúčtovány podle vyhlášky č. 269/2015 Sb. ve znění účinném od roku {edition}.
rules_de-heizkostenv: Náklady jsou rozúčtovány podle německého nařízení o nákladech na vytápění (HeizkostenV) ve znění od roku {edition}.
advice_cz-269-2015: S úsporami energie zdarma poradí střediska EKIS, viz www.mpo-efekt.cz. Pokud s vyúčtováním nesouhlasíte, obraťte se nejprve na poskytovatele služeb. Spor lze řešit také u mediátora nebo, jste-li spotřebitel, u České obchodní inspekce.
advice_de-heizkostenv: S úsporami energie poradí spotřebitelská centra, viz www.verbraucherzentrale.de. Pokud s vyúčtováním nesouhlasíte, obraťte se nejprve na vystavitele. Spotřebitel se může obrátit také na smírčí orgán pro spotřebitele.
unit_units: jedn.
each_units: jedn.
unit_taps: výt.
unit_persons: os.

# Monthly notice
notice_title: Vaše měsíční spotřeba
average_flat: Průměrný byt vaší velikosti
no_readings: Za tento měsíc není dost odečtů.
month_estimated: Část měsíce je kvůli chybějícím odečtům odhadnuta.
position_corrected: Hodnoty zahrnují koeficient polohy bytu {factor}.
notice_note: Toto sdělení je informativní a není vyúčtováním. Pokud měřidla neměří kWh, jsou kWh z jejich údajů dopočteny.

# Energy report
report_title: Energetická zpráva
energy_used: Spotřeba energie
gross: spalné teplo
net: výhřevnost
coverage: Část období pokrytá odečty
per_area: Energie na podlahovou plochu
cost: Náklady
carbon: CO₂
heat_made: Naměřené teplo
efficiency: Účinnost, teplo k palivu
seasonal_cop: Sezónní topný faktor tepelného čerpadla {name}
full_load_hours: Hodiny plného výkonu
degree_days: Denostupně
without_hot_water: Teplo na ohřev vody se neměří, takže v naměřeném teple, účinnosti ani hodinách plného výkonu není zahrnuto.
by_month: Po měsících
savings: Úspora proti výchozímu období
expected: Výchozí období při počasí tohoto období
used: Spotřebováno
saved: Uspořeno
saved_share: V procentech
saved_cost: V penězích, v cenách tohoto období
saved_carbon: V CO₂
significant: Rozdíl je větší než jeho nejistota. Zahrnuje vše, co se od výchozího období změnilo, ať v regulaci, v domě, nebo u jeho obyvatel.
not_significant: Rozdíl je v mezích nejistoty, úspora tedy není prokázána.
poor_fit: Počasí vysvětluje spotřebu výchozího období špatně.
short_baseline: Výchozí období je kratší než rok.
other_weather: V tomto období bylo počasí, jaké výchozí období nezažilo.
days_left_out: Dny bez odečtů nebo počasí jsou vynechány.
baseline_model: Ve výchozím období, {period}, spotřeboval den {base} a dalších {slope} na každý stupeň pod {balance}. CV(RMSE) modelu je {cv}. Nejistota platí pro spolehlivost {confidence}.

# Carbon costs, estimates and fallbacks
no_co2_information: Srážka {share}, protože nebyly uvedeny náklady na CO₂
deducted_of: z {amount}
co2_title: Náklady na CO₂ (CO2KostAufG)
co2_emitted: Emise CO₂ budovy
co2_step: Zařazení a podíl pronajímatele podle něj
co2_in_step: "Stupeň {step} z 10: od {least} do méně než {below} kg/m²"
co2_last_step: "Stupeň {step} z 10: {least} kg/m² a více"
co2_non_residential: Nebytová budova (§ 8)
co2_cost: Náklady na CO₂ v ceně paliva
co2_landlord: Podíl pronajímatele na nákladech na CO₂
co2_tenants: Podíl všech nájemců
co2_yours: Váš podíl, zahrnutý ve vašich nákladech
co2_as_costs: V poměru vašich nákladů k nákladům domu
co2_part_year: Období činí {share} roku, proto jsou meze stupňů poměrně zkráceny (§ 5 odst. 1).
co2_building: Veřejnoprávní předpisy brání podstatnému energetickému zlepšení budovy, proto je podíl pronajímatele poloviční (§ 9 odst. 1).
co2_supply: Veřejnoprávní předpisy brání podstatnému zlepšení zásobování teplem, proto je podíl pronajímatele poloviční (§ 9 odst. 1).
co2_both: Veřejnoprávní předpisy brání zlepšení budovy i zásobování teplem, proto se náklady na CO₂ nedělí (§ 9 odst. 2).
co2_new_heat_connection: Budova byla poprvé připojena po 1. lednu 2023 k teplu ze zařízení v evropském obchodování s emisemi, proto se náklady na CO₂ nedělí (§ 2 odst. 4).
co2_no_heating_bill: Na budovu se vztahuje § 11 HeizkostenV, proto se náklady na CO₂ nedělí (§ 2 odst. 7).
co2_share_given: Podíl pronajímatele stanovil vystavitel, nejméně ve výši podle výše uvedeného.
remarks: Odhady a dny odečtů
remark_read_off_day: Měřidlo {meter} nebylo odečteno na začátku dne {edge}, ale {day}. Spotřeba za dny mezi tím je dopočtena z odečtů, u vytápění podle ročního období, u vody podle času.
remark_meter_silent: Měřidlu {meter} chybějí použitelné odečty v době od {first} do {last}.
remark_estimate_season: "{meter}: {amount} z jeho spotřeby je odhadnuto z vlastních odečtů v jiné době, protože nebylo včas odečteno."
remark_estimate_own_ratio: "{meter}: za tuto dobu je odhadnuto {amount}, podle poměru k ostatním měřidlům bytu v době, kdy fungovalo."
remark_estimate_history: "{meter}: za tuto dobu je odhadnuto {amount}, podle poměru k ostatním měřidlům bytu v dřívějších letech."
remark_estimate_other_rooms: "{meter}: za tuto dobu je odhadnuto {amount}, jako průměr ostatních měřidel bytu."
remark_at_least_recorded: "{service}: odhad by byl nižší než náměr měřidla před poruchou, proto platí tento náměr."
remark_standard_split: Teplo na ohřev vody se neměří, proto na ně připadá standardních 40 % společných nákladů.
remark_split_by_formula: Teplo na ohřev vody se neměří, proto je vypočteno vzorcem podle § 9 odst. 2 HeizkostenV.
remark_split_by_flats: Vytápění nemá vlastní měřidlo, proto je při oddělení od teplé vody zastupuje součet bytových měřičů tepla.
remark_split_without_heat: Teplo z tepelného čerpadla se neměří celé, proto je rozdělení mezi vytápění a teplou vodu odhadem.
remark_heat_pump_assumed: Teplo se vyrábí z elektřiny a účtuje se jako teplo z tepelného čerpadla.
remark_no_consumption: "{service}: žádný byt nemá náměr vyšší než nula, proto se náklady nedělí podle spotřeby."
remark_meter_left_out: Domovní měřidlo {meter} má příliš málo odečtů a není použito.
remark_meter_estimated: U domovního měřidla {meter} je {percent} % odhadnuto, protože chybějí odečty.
remark_price_fallback: "Pro {percent} % energie domovního měřidla {meter} chybí tržní cena, proto platí pevná náhradní cena."
remark_price_coarse: "{percent} % energie domovního měřidla {meter} leží mezi odečty vzdálenými několik hodin, proto jsou cena a špička odhadem."
remark_return_unknown: "Pro {percent} % energie domovního měřidla {meter} chybí teplota zpátečky, proto je poplatek za zpátečku odhadem."
remark_fuel_not_read: Domovní měřidlo {meter} nebylo odečteno na obou koncích období nebo má výpadek, proto jsou náklady zčásti dopočteny.
