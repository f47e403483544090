"""Words that planners put in headers. Case and accents do not count, and "_" joins a phrase."""

from mga._problem.fields import FIELDS

TOTAL = """
total totals subtotal sub_total grand_total sum sums overall average avg mean median minimum
maximum min max summe gesamt gesamtzeit gesamtdauer gesamtsumme gesamtergebnis insgesamt
zwischensumme durchschnitt mittelwert somme totaux sous_total total_général moyenne suma totales
promedio totale totali somma soma média totaal som gemiddelde razem ogółem łącznie średnia celkem
součet spolu összesen summa totalt i_alt yhteensä toplam ortalama ukupno jumlah_total tổng
tổng_cộng итого всего сумма среднее разом всього σύνολο المجموع مجموع 合计 总计 小计 平均 合計 總計
小計 합계 총계 평균
"""
DUE = FIELDS["due_dates"].words
RELEASE = FIELDS["release_dates"].words
WEIGHT = FIELDS["weights"].words
PRIORITY = """
priority priorities prio urgency priorität priorité prioridad priorità prioridade prioriteit
priorytet priorita öncelik ưu_tiên приоритет 优先级 優先度 우선순위
"""
QUANTITY = """
quantity quantities qty pieces pcs units count demand batch_size lot_size menge anzahl stück stk
stückzahl losgröße quantité qté cantidad unidades piezas quantità qtà pezzi quantidade qtd aantal
ilość sztuk množství počet antal mennyiség miktar adet jumlah số_lượng количество кол_во 数量 數量
수량
"""
SETUP = FIELDS["setup_times"].words
PARALLEL = FIELDS["machines_per_stage"].words
RULE = """
transport transportation transfer travel move wait waits waiting lag lags delay queue buffer buffers
blocking nowait no_idle shelf_life break breaks downtime maintenance predecessor predecessors
precedence precedences depends_on transportzeit wartezeit liegezeit übergangszeit puffer vorgänger
wartung attente transfert tampon transporte traslado espera trasporto attesa wachttijd transporttijd
oczekiwanie oczekiwania transportu bekleme taşıma ожидание ожидания транспортировка 运输 等待 缓冲
搬送 待ち 대기 운반
"""
RATE = """
rate rates speed speeds throughput uph pph jph bpm ppm rpm geschwindigkeit durchsatz ausbringung
cadence vitesse débit velocidad velocità velocidade snelheid wydajność prędkość hız скорость
производительность 速度 产能
"""
MEASURE = """
price prices cost costs revenue profit energy power electricity consumption emissions fuel workers
operators staff crew people persons employees headcount head_count manpower workforce temperature
temp pressure humidity scrap defects yield efficiency utilisation utilization oee distance capacity
preis preise kosten umsatz energie strom verbrauch leistung mitarbeiter arbeiter personal personen
temperatur ausschuss kapazität prix coût ouvriers opérateurs effectif personnel capacité precio
coste costo energía trabajadores operarios personas temperatura capacidad prezzo operai addetti
preço custo operadores funcionários prijs medewerkers cena koszt pracownicy pracowników pris fiyat
maliyet enerji işçi personel цена стоимость энергия рабочие рабочих 单价 价格 成本 能耗 人数 温度
単価 電力 단가 인원
"""
FACTORY = """
factory factories plant plants site sites line lines werk werke fabrik standort linie usine usines
ligne fábrica fábricas planta línea stabilimento fabriek fabryka zakład fabrika завод линия 工厂
产线 工場 공장
"""
UNIT = "unit uom einheit zeiteinheit unité unidad unità unidade eenheid jednostka birim 单位 単位"
ROUTE = "route routes routing routings maschinenfolge gamme ruta rota маршрут 工艺路线"
OTHER = """
customer client value amount margin discount note notes comment comments remark remarks
description status colour color size length width height depth thickness diameter area
volume mass material category type family group region country city zip postcode phone
week month year shift version revision rank start end begin completion makespan flowtime
tardiness lateness slack lead_time kg eur usd operator supplier invoice drawing kunde
kunden kundennummer kundennr wert betrag bemerkung beschreibung farbe größe länge breite
höhe woche kw jahr ende montant remarque couleur taille longueur largeur semaine début
fin cliente importe valor observaciones descripción semana inicio importo klant klient
wartość uwagi zákazník kund müşteri khách_hàng giá đơn_giá ghi_chú клиент заказчик
примечание 客户 金额 备注 顧客 金額 備考 고객 비고
"""
PROCESS = """
cut cutting saw sawing drill drilling mill milling turn turning lathe grind grinding weld welding
bend bending press pressing punch punching laser deburr paint painting coat coating dry drying cure
curing oven bake baking mix mixing fill filling wash washing clean cleaning sand sanding polish
polishing sew sewing dye dyeing iron ironing print printing fold folding bind binding glue assemble
assembly machining cnc casting moulding molding test testing check inspect inspection qc finish
finishing prep preparation pick picking sorting label labelling labeling pack packing packaging
sägen schneiden zuschnitt bohren fräsen drehen schleifen schweißen biegen lackieren nähen montage
prüfen verpacken découpe coupe perçage fraisage tournage soudure pliage peinture couture assemblage
emballage corte taladrado fresado torneado soldadura pintura costura montaje ensamblaje embalaje
taglio foratura saldatura verniciatura montaggio imballaggio montagem embalagem cięcie wiercenie
spawanie malowanie montaż pakowanie резка сварка сборка покраска упаковка 切割 焊接 装配 包装 切断
組立 heat_transfer transfer_printing power_wash pressure_test
"""
TIME = """
time times duration durations processing proc runtime zeit zeiten dauer bearbeitungszeit temps
durée tiempo tiempos duración tempo durata duração tijd duur czas čas tid süre waktu thời_gian
время длительность 时间 工时 時間 시간
süresi aika kesto idő doba timp durasi χρόνος
"""
MACHINE = """
machine machines mach stage stages station stations workstation work_center work_centre workcenter
resource operation operations op process processor maschine maschinen arbeitsplatz arbeitsgang
stufe poste étape máquina máquinas maq etapa estación operación proceso macchina macchine fase
operazione operação maszyna maszyny stanowisko operacja etap stroj maskin gép kone makine mesin máy
công_đoạn станок машина операция этап 机器 机床 设备 工序 機器 機械 工程 기계 공정
makina tezgah machinery ops
"""
STEP = "step steps sequence seq position pos opno schritt reihenfolge paso secuencia krok"
JOB = """
job jobs jobid order orders orderid work_order workorder wo po task tasks product products part
parts item items article sku batch lot project model style auftrag aufträge auftragsnummer
auftragsnr bestellung produkt artikel artikelnummer teil tâche tâches commande ordre produit pièce
trabajo trabajos tarea pedido orden producto pieza lavoro ordine commessa prodotto tarefa ordem
produto opdracht taak zadanie zadania zlecenie zamówienie zakázka úloha jobb työ munka iş sipariş
ürün pekerjaan công_việc đơn_hàng sản_phẩm заказ работа задача задание деталь изделие 工件 订单
作业 任务 产品 訂單 注文 製品 ジョブ 작업 주문 제품
"""
ID = """
id ids no nr num number index idx name names code ref reference serial nummer bezeichnung numéro
nom número nombre código nome codice numer nazwa lp číslo stt mã tên номер название код 编号 序号
名称 番号 번호
"""
DATE = "date dates datum fecha data tarih ngày дата 日期 日付"
FILLER = "of the per on at by in for from de del di du la le en der pro ab na n"

#: The field's notation, which counts only as a whole header. The values name roles.
SYMBOLS = {
    "m": "MACHINE",
    "mc": "MACHINE",
    "м": "MACHINE",
    "j": "JOB",
    "w": "WEIGHT",
    "wj": "WEIGHT",
    "w j": "WEIGHT",
    "d": "DUE",
    "dd": "DUE",
    "dj": "DUE",
    "d j": "DUE",
    "r": "RELEASE",
    "rj": "RELEASE",
    "r j": "RELEASE",
}
NUMBERED_SYMBOLS = frozenset({"m", "mc", "м", "j"})

UNITS = {
    "us": "us µs usec microsecond microseconds mikrosekunden",
    "ms": """ms msec msecs millis millisec millisecond milliseconds millisekunden millisecondes
        milisegundos millisecondi milissegundos milisaniye мс 毫秒 ミリ秒""",
    "s": """s sec secs second seconds sek sekunde sekunden seconde secondes seconden seg segundo
        segundos secondi sekund sekundy sekunder saniye sn detik giây с сек секунд секунды 秒 초""",
    "min": """min mins mn minute minutes minuten minuto minutos minuti minut minuty minuter
        minutter minuuttia perc dk dak dakika menit mm:ss m:ss phút мин минут минуты хв λεπτά دقيقة
        分 分钟 分鐘 분""",
    "h": """h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur uren godz
        godziny godzin hod hodiny timmar tuntia saat jam h:mm hh:mm h:mm:ss hh:mm:ss giờ ч час часы
        часов ώρες ساعة 小时 小時""",
    "d": """d day days tag tage tagen jour jours día días giorno giorni gg dagen dagar dage dni dny
        gün hari дн дни дней день сут 天 日""",
    "wk": """wk wks week weeks woche wochen semaine semaines semana semanas settimana settimane
        weken veckor uger tydzień tygodnie tygodni týdny hafta minggu tuần нед недели недель 周 週
        週間 주""",
}
#: Units of time whose length depends on the calendar or the plant.
UNFIXED_UNITS = """
month months year years quarters shift shifts cycles periods ticks slots workdays working_days
business_days work_days monat monate jahre schicht schichten arbeitstage werktage mois ans équipes
jours_ouvrés mes meses años turno turnos días_hábiles mesi turni maanden miesiące zmiany vardiya ay
мес месяцы смены смен 月 个月 班
"""
OTHER_UNITS = """
kg g mg t ton tons tonnes lb lbs oz mm cm km ft inch l ml gal pc pcs stk ea units pieces eur usd gbp
chf pln cny jpy inr kwh mwh wh kw mw kj mj bar psi kpa fte pax persons people кг шт квт руб 个 件 人
"""
#: Units of quantity by what they measure, each with its size.
AMOUNTS = {
    "volume": {
        "l lt ltr litre litres liter liters litro litros litri litr litry л 升": 1,
        "ml": 0.001,
        "hl": 100,
        "gal gallon gallons": 3.785411784,
    },
    "mass": {
        "kg kgs kilo kilos kilogram kilograms kilogramm кг 公斤": 1,
        "g gram grams gramm": 0.001,
        "t ton tons tonne tonnes tonnen toneladas т 吨": 1000,
        "lb lbs pounds": 0.45359237,
    },
    "length": {
        "m metre metres meter meters metros metri lfm м 米": 1,
        "km": 1000,
        "ft feet": 0.3048,
    },
}
#: What stands in a header's brackets without being a unit.
REMARKS = "manual auto automatic optional new old planned actual estimated est standard external"
#: What stands between an amount and a unit of time in a rate.
PER = "per pro je par por al na в 每"
#: Labels of what a benchmark file reports beside its data.
RESULT = """
neh makespan cmax c_max optimum optimal best solution sequence result results bound bounds lb ub
seed objective flowtime permutation
"""
