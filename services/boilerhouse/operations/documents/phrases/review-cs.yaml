# The review's findings, by id. The English stands in the billing model's findings.py.
standard_split: Teplo na ohřev vody se neměří, proto na ně připadá 40 % společných nákladů. Pokud můžete, zadejte 'shared.summer', 'shared.hot_water_share' nebo 'hot_water.energy_kwh'.
split_by_formula: Teplo na ohřev vody se neměří a je určeno vzorcem. § 9 odst. 2 to dovoluje jen tam, kde by měřidlo bylo nepřiměřeně drahé.
split_by_flats: Vytápění nemá vlastní měřidlo, proto je při oddělení od teplé vody zastupuje součet bytových měřičů tepla.
split_without_heat: Teplo z tepelného čerpadla se neměří celé, proto je rozdělení mezi vytápění a teplou vodu odhadem.
heat_pump_assumed: Palivem je elektřina, proto se zdroj považuje za tepelné čerpadlo. Potvrďte to v 'shared.source'.
source_unknown: "Měřidla paliva jsou různého druhu a podíl teplé vody závisí na zdroji tepla. Zadejte 'shared.source': mixed pro tepelné čerpadlo vedle kotle, jinak gas_gross, boiler nebo purchased."
absent_payer: "Byt {flat}: je zadána platba od „{tenant}“, ale nájem do tohoto období nespadá."
absent_tenant: "Byt {flat}: nájem „{tenant}“ do tohoto období nespadá."
position_factor: Některý byt má polohový koeficient, který HeizkostenV nezná.
no_consumption: "{service}: žádný byt nemá náměr vyšší než nula, proto se náklady nedělí podle spotřeby."
over_the_building: "{service}: součet bytů je {flats} {unit}, ale dům spotřeboval jen {whole}. Zkontrolujte odečty."
under_the_building: "{service}: součet bytů je jen {flats} {unit} z {whole} za dům. Hledejte stojící měřidlo nebo únik."
sub_meters: Měřidla pod „{meter}“ dávají {parts} {unit}, ono samo však {whole}. Zkontrolujte odečty.
estimated_history: "Byt {flat}, {service}: chybí odečet, spotřeba je odhadnuta z dřívějších období."
estimated_average: "Byt {flat}, {service}: chybí odečet, spotřeba je odhadnuta podle průměru domu."
partly_estimated: "Byt {flat}, {service}: {percent} % spotřeby je odhad."
too_many_estimates: "{service}: odhady se týkají {percent} % domu, tedy více než 25 %, proto se nic nedělí podle odečtů (§ 9a). Nájemci mohou mít právo na srážku."
stood_still: "Byt {flat}, {service}: byt byl obydlen, ale měřidlo stálo. Má-li poruchu, zadejte '{key}: failed'."
meter_stopped: Byt {flat} byl obydlen, ale měřidlo „{meter}“ stojí od {day}. Má-li poruchu, uveďte je ve 'failed_meters'.
above_last_period: "Byt {flat}, {service}: {units} je více než dvojnásobek minulého období, {usual}."
below_last_period: "Byt {flat}, {service}: {units} je méně než polovina minulého období, {usual}."
above_the_others: "Byt {flat}, {service}: {units} je více než trojnásobek ostatních bytů na stejnou plochu, {usual}."
below_the_others: "Byt {flat}, {service}: {units} je méně než pětina ostatních bytů na stejnou plochu, {usual}."
unknown_time: Měřidlu „{meter}“ chybějí údaje mezi {first} a {last}. Doplňte odečty, nebo jeho výměnu ve 'swaps'.
read_off_day: "K {edge} je nejbližší odečet z {day} (měřidel: {count}). Dny mezi tím jsou dopočteny."
meter_left_out: Domovní měřidlo {meter} má příliš málo odečtů a není použito.
meter_estimated: U domovního měřidla {meter} je {percent} % odhadnuto, protože chybějí odečty.
fuel_not_read: Domovní měřidlo {meter} nebylo odečteno na obou koncích období nebo má výpadek, proto jsou náklady zčásti dopočteny.
price_fallback: "Měřidlo {meter}: pro {percent} % energie chybí cena z denního trhu, proto platí cena ze souboru objektu."
price_coarse: "Měřidlo {meter}: {percent} % energie leží mezi odečty vzdálenými několik hodin, proto jsou cena a špička odhadnuty."
return_unknown: "Měřidlo {meter}: pro {percent} % energie chybí teplota zpátečky, proto je příplatek za zpátečku odhadnut."
cost_on_top: "{service}: zadané náklady se přičítají k měřenému palivu. Mají-li je nahradit, zadejte 'shared.cost'."
invoice_and_meter: Faktura „{name}“, {amount}, se přičítá k {metered} za měřidlo „{meter}“ a může totéž účtovat dvakrát. Má-li tuto částku nahradit, zadejte ji jako '{key}.cost'.
invoice_twice: Faktury „{name}“ a „{other}“, {amount}, mohou být jedna započtená dvakrát.
register_is_use: Odečty měřidla „{meter}“ vypadají jako spotřeba za interval, ne jako stav počitadla. Viz 'per_interval'.
period_too_long: Období má {days} dní, tedy více než dvanáct měsíců, které dovoluje {law}
deadline_near: "Lhůta se blíží: vyúčtování musí být doručeno do {day} ({law})."
deadline_passed: "Lhůta uplynula: vyúčtování mělo být doručeno do {day} ({law}). Hrozí ztráta nároku nebo pokuta."
no_heat_figures: "{service}: ve vyúčtování chybí teplo v GJ a cena za GJ podle § 6 vyhlášky 269/2015 Sb. Zadejte 'energy_kwh'."
no_deduction: Všechny náklady se dělí podle spotřeby, proto se 15 % z ničeho nesráží.
co2_missing: Nejsou zadány náklady na CO₂. Pronajímatel nese jejich část, jinak mohou nájemci srazit 3 % (§ 7 CO2KostAufG).
co2_twice: Dobropis „{name}“ může být podíl pronajímatele na CO₂, který se už odečítá.
co2_price: Náklady na CO₂ vycházejí na {price} za tunu. Zkontrolujte množství a částku.
co2_too_early: Období začalo před rokem 2023, proto se náklady na CO₂ nedělí (§ 11 CO2KostAufG).
facts_kept: "Vedle zadaných dál platí tyto dřívější údaje: {key}."
facts_dropped: "Proti poslední revizi chybějí tyto údaje: {key}."
total_changed: Revize {revision} činila {before}, tato činí {now}.
