"""Words for the rules of a line and the parts of a plant, in the languages of `vocabulary`.

Unlike a role, a term only counts where it is asked for: "To" means nothing above a column of times.
"""

from __future__ import annotations

import re
from functools import cached_property

from mga._problem.fields import FIELDS, Kind, Per
from mga._readers.headers.units import fold, folded, remembered

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LONGEST_TEXT = 200
#: Words this long are also found inside compounds, such as "Pufferplätze".
_SHORTEST_STEM = 6
_UNSPACED_SCRIPTS = "\u1100"


class Term:
    """Case and accents do not count, and "_" joins a phrase."""

    def __init__(self, words: str) -> None:
        self._text = words

    @cached_property
    def words(self) -> frozenset[str]:
        return folded(self._text)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(
            "|".join(
                word if len(word) >= _SHORTEST_STEM or word >= _UNSPACED_SCRIPTS else rf"\b{word}\b"
                for word in sorted(self.words, key=len, reverse=True)
            )
        )

    @remembered
    def position(self, text: str) -> int | None:
        found = self._pattern.search(_folded(text)) if self.words else None
        return None if found is None else found.start()

    def is_in(self, *texts: str) -> bool:
        return any(self.position(text) is not None for text in texts)

    def without(self, text: str) -> str:
        return " ".join(word for word in re.split(r"[\s_-]+", text) if not self.is_in(word))

    @remembered
    def rest_of(self, text: str) -> str:
        """The text's other words, folded. A compound goes whole."""
        marked = self._pattern.sub("\0", _folded(text)) if self.words else _folded(text)
        return " ".join(word for word in marked.split() if "\0" not in word)

    def is_all_of(self, text: str) -> bool:
        return _folded(text) in self.words and not any(map(str.isdigit, text))


@remembered
def _folded(text: str) -> str:
    return fold(_CAMEL_HUMP.sub(" ", text[:_LONGEST_TEXT]))


#: Finds "family" in "Setup per family".
PER = re.compile(r"(?:/|\b(?:per|pro|je|par|por|each|every|on)\b)\s*([^\W\d_]+)", re.IGNORECASE)
_WAITS = [f for f in FIELDS.values() if Per.GAP in f.axes and f.kind is Kind.SPAN]
WAIT = Term(" ".join(field.words for field in _WAITS))
RESTING = Term(" ".join(field.hints for field in _WAITS))
MOST = Term(" ".join(field.narrows[1] for field in _WAITS if field.narrows))
SETUP = Term(f"{FIELDS['setup_times'].words} {FIELDS['setup_times'].hints}")
FAMILY = Term(FIELDS["families"].words)
INITIAL = Term("".join((FIELDS["initial_setups"].narrows or ())[1:]))
#: With no more said, these may be shares or amounts of time as well as moments.
AVAILABLE = Term("available availability verfügbar disponib beschikbaar dostępn доступ 可用")
AFTER = Term("after nach après después dopo depois na после 后 後")
ROWS = Term("row rows zeile zeilen ligne lignes fila filas riga righe rij rijen 行")
LENGTH = Term("duration length dauer durée duración durata duração duur длительность 时长")
BEFORE = Term("before input inbound upstream vor avant antes prima voor przed перед 前")
FROM = Term("""
from previous prev before predecessor current old von vorher vorgänger de du depuis précédent desde
anterior origen da dal precedente van od z från fra önceki из от с 从 前 から 이전
""")
TO = Term("""
to next after successor following new until nach nachher nachfolger auf zu bis à au vers suivant
hasta siguiente destino al successivo para até naar tot do na till til sonraki в на до 到 至 后 後
다음
""")
START = Term("""
start starts begin begins beginning time_zero beginn anfang planstart planungsstart startdatum
startzeit starttermin début inicio comienzo inizio aanvang początek začátek başlangıç начало 开始
開始 시작
""")
END = Term(
    "end ends finish stop ende fin fim fine einde koniec konec slut bitiş конец 结束 終了 종료"
)
SETTINGS = Term("""
setting parameter option options config einstellung paramètre ajustes parámetro impostazioni
instellingen ustawienia настройки параметры 设置 参数 設定
""")
SHIFT = Term("""
shift shifts working work_hours opening overtime schicht arbeitszeit équipe horaire turno turnos
turni horario orario ploeg ploegen werktijd zmiana zmiany směna skift vardiya смена смены 班次
シフト 勤務 근무
""")
DAYS = Term(
    "day days weekday tag tage wochentag jour jours día días giorno giorni dag dagen dni день"
)
#: Above a calendar's yes and no.
OPEN = Term("""
is open active enabled work works worked workday in_use staffed aktiv offen geöffnet arbeitstag
ouvert ouvré travaillé actif abierto activo laborable aperto attivo lavorativo werkdag
""")
HOLIDAY = Term("""
holiday vacation closure closed shutdown non_working day_off days_off christmas easter good_friday
new_year feiertag ferien urlaub betriebsruhe geschlossen frei férié fériés congé congés fermé
fermeture festivo feriado vacaciones cerrado festivi ferie chiuso feestdag gesloten święto święta
svátek tatil праздни выходн 假 休 휴일
""")
STOP = Term("""
downtime down maintenance repair service outage breakdown unavailable stoppage break breaks lunch
off pause pauses pausen wartung stillstand ausfall störung reparatur mittag arrêt arrêts panne
entretien indisponib mantenimiento parada paradas avería pausa descanso manutenzione fermo fermi
manutenção onderhoud pauze przerwa przestój przestoje bakım mola простой простои ремонт перерыв 停机
维护 停止 保全
""")
PRODUCT = Term("""
product item items article artikel sku part parts material model recipe style produkt teil rezept
sorte produit référence articulo pieza prodotto articolo produto wyrób výrobek ürün sản_phẩm продук
изделие товар деталь 产品 製品 品目 제품
""")
#: In a list of orders, these are the quantity if no column is called that.
AMOUNT = Term("amount volume number batches cases pallets boxes bottles ordered menge nombre")
PIECE = Term("""
piece pieces pc pcs unit units each ea item part kg stück stk st pièce unité pieza unidad ud pezzo
pz peça unidade stuk szt sztukę ks adet шт 件 个 個 개
""")
BATCH = Term("batch batches lot lots charge chargen los lote lotto 批 losgröße chargengröße")
ALL = Term("""
all any every other others else default all_machines all_stages all_others alle jede andere sonst
standard tous toutes tout todos todas otros tutti tutte wszystkie tümü все 全部 所有 全て
""")
UNLIMITED = Term("""
none no unlimited no_limit infinite inf infinity any na n_a null unbegrenzt unendlich kein keine
illimité aucun ilimitado sin_límite illimitato onbeperkt bez_limitu нет 无限 無制限
""")
#: Under "Buffer", these deny the buffer rather than its limit.
ABSENT = Term("none no kein keine nein aucun non ninguno nessuno geen brak нет")
LIMIT = Term("limit limits limited limite grenze begrenzung")
YES = Term("yes y true x ja j oui sí sim tak ano evet wahr vrai да 是 はい 예")
NO = Term("no n false off closed nein falsch non faux não nee nie ne hayır нет 否 いいえ")
STATUS = Term("""
status state stato estado estatus statut état situação situación zustand auftragsstatus orderstatus
stan stav durum tila állapot статус состояние 状态 状態 상태
""")
ORDER = Term("""
order job work wo production of auftrag de del du di la commande pedido orden ordine
""")
_CANCELLED = """
cancelled canceled cancel void deleted storniert storno annulé annulée cancelado cancelada anulado
anulada annullato geannuleerd anulowane iptal отменен 已取消 取消
"""
_DONE = """
done finished complete completed closed shipped delivered dispatched invoiced erledigt fertig
abgeschlossen geliefert terminé terminée livré livrée clôturé soldé terminado terminada
completado completada finalizado finalizada hecho entregado cerrado completato finito evaso
chiuso concluído gereed klaar afgerond zakończone tamamlandı выполнен завершен 已完成 完了
"""
CANCELLED, CLOSED = Term(_CANCELLED), Term(_CANCELLED + _DONE)
#: An order in such a state is planned in full, with a warning.
NOT_TO_DO = Term("on_hold started running in_progress begonnen in_arbeit en_cours en_curso")
#: Alone these mean the due date. Beside another due date they are hard.
DEADLINE = Term("""
deadline deadlines latest frist endtermin date_limite fecha_límite data_limite дедлайн 截止
期限 마감
""")
CANNOT = Term("x no n_a na none not_possible cannot nein non entfällt")
SOFT = Term("soft flexible weich souple flessibile")
#: From the least urgent.
URGENCY = (
    Term("low niedrig gering basse bas faible baja bajo bassa baixa laag niski низкий 低"),
    Term("normal medium standard mittel normale moyenne media normaal średni средний 中"),
    Term("high hoch haute haut élevée alta alto hoog wysoki высокий 高"),
    Term("urgent rush critical express eilig dringend eil urgente spoed pilne срочно 紧急"),
)
