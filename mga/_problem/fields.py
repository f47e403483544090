"""The one description of each thing that can be said about a shop.

The readers' statements, the flags, the meanings of `--column`, the template's legend and the
manual's tables all come from `FIELDS`. In lists of words, case and accents do not count, and "_"
joins a phrase.
"""

from __future__ import annotations

import dataclasses
import enum
from collections.abc import Mapping
from typing import Any


class Per(enum.Enum):
    """An axis. A gap lies between a stage and the next, and a machine is one of a stage's."""

    JOB = "job"
    STAGE = "stage"
    GAP = "gap"
    MACHINE = "machine"
    FAMILY = "family"


class Kind(enum.Enum):
    """The type of one value. A header that fits several fields goes to the earlier kind."""

    FLAG = "yes or no"
    COUNT = "a whole number"
    SPAN = "a length of time"
    MOMENT = "a date, or a time since the start"
    NUMBER = "a number"
    NAME = "a name"
    PERIODS = "from and to"


class Merge(enum.Enum):
    """What holds where a file states a field twice."""

    AGREE = enum.auto()
    SUM = enum.auto()
    LEAST = enum.auto()
    LATER = enum.auto()


@dataclasses.dataclass(frozen=True)
class Field:
    #: The argument of `Instance`, the JSON key, and with hyphens the flag.
    name: str
    #: The finest that it can be given by. A value may also stand for all along an axis.
    axes: tuple[Per, ...]
    kind: Kind
    #: The value that changes nothing, and what a blank means. None is no limit.
    neutral: Any
    help: str
    #: What to write above its column, which is also its meaning for `--column`.
    header: str = ""
    #: Words that name it in any header, and those that only suggest it in a list of stages.
    words: str = ""
    hints: str = ""
    #: Another field, and the words that turn a header of that one into one of this.
    narrows: tuple[str, str] | None = None
    merge: Merge = Merge.AGREE
    #: Whether the command has a flag for it.
    has_flag: bool = False
    #: For a shorthand, which is no argument itself: the field and value that its other answer
    #: than the neutral one stands for.
    stands_for: tuple[str, Any] | None = None
    #: Whether it can change a timetable, as against only naming things.
    is_rule: bool = True
    #: Whether it stays whichever jobs there are, so that a replanning misses it if it goes.
    is_lasting: bool = False
    #: Rows for the manual's table of what works with what: values for 3 jobs and 3 stages.
    examples: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    @property
    def is_per_job(self) -> bool:
        return self.axes == (Per.JOB,)

    @property
    def is_per_operation(self) -> bool:
        """Whether each job may have its own at each stage or gap, as a setup or a wait."""
        return Per.JOB in self.axes and len(self.axes) > 1

    @property
    def is_per_stage(self) -> bool:
        """Whether a number or an answer for each stage can state it."""
        is_plain = self.kind not in (Kind.NAME, Kind.PERIODS) and Per.FAMILY not in self.axes
        return is_plain and bool({Per.STAGE, Per.GAP, Per.MACHINE} & set(self.axes))


#: What the objectives go by. The textbook shop may have these.
_OF_JOBS = (
    Field(
        "weights",
        (Per.JOB,),
        Kind.NUMBER,
        1,
        "the higher, the more the job counts in the weighted objectives",
        header="Weight",
        words="""
        weight weights importance penalty gewicht gewichtung poids pondération peso ponderación
        waga váha vikt ağırlık bobot trọng_số вес 权重 權重 重み 가중치
        """,
        merge=Merge.LATER,
    ),
    Field(
        "due_dates",
        (Per.JOB,),
        Kind.MOMENT,
        None,
        "when the job should be finished; with a blank it is never late",
        header="Due date",
        words="""
        due duedate duedates deadline deadlines delivery_date ship_date ship_by promised
        promise_date need_by required_by required_date termin liefertermin lieferdatum fällig
        fälligkeit endtermin frist fälligkeitsdatum échéance délai date_limite date_de_livraison
        vencimiento fecha_de_entrega plazo fecha_entrega fecha_límite scadenza data_di_consegna
        data_consegna prazo data_de_entrega leverdatum termin_realizacji határidő teslim_tarihi hạn
        hạn_giao срок дедлайн 交期 交货期 交货日期 截止 納期 납기 teslim teslimat entrega consegna
        leveransdatum leveringsdato leveringsfrist toimituspäivä määräaika termen tenggat
        jatuh_tempo lieferfrist lieferzeit abgabe delivery_time προθεσμία термін موعد_التسليم 期限
        마감
        """,
        merge=Merge.LATER,
    ),
    Field(
        "release_dates",
        (Per.JOB,),
        Kind.MOMENT,
        0,
        "the job cannot start before then; a blank means at once",
        header="Release date",
        words="""
        release releases releasedate released ready available availability arrival earliest
        earliest_start freigabe freigabetermin verfügbar frühester_start ankunft disponibilité
        disponible arrivée llegada liberación rilascio arrivo liberação chegada gotowość dostępność
        поступление готовность 释放 到达 投入
        """,
        merge=Merge.LATER,
        examples={"Release dates": [0, 2, 1]},
    ),
)

_AT_ONCE = """
at_once at_a_time at_the_same_time simultaneous batch_capacity batch_capacities oven_capacity
furnace_capacity kiln_capacity load_capacity load_size max_load per_batch per_load gleichzeitig
chargenkapazität ofenkapazität pro_charge simultané à_la_fois par_fournée capacité_du_four simultáne
a_la_vez por_hornada por_lote contemporanea alla_volta tegelijk jednocześnie одновременно 同时
"""

_OF_THE_LINE = (
    Field(
        "setup_times",
        (Per.JOB, Per.STAGE),
        Kind.SPAN,
        0,
        "the changeover between any two jobs, or two different families",
        header="Setup",
        words="""
        setup setups set_up changeover changeovers change_over sdst rüstzeit rüstzeiten rüsten
        umrüsten umrüstzeit réglage changement_de_série cambio_de_formato attrezzaggio omsteltijd
        ställtid przezbrojenie przezbrojenia seřízení переналадка переналадки 段取 换型 换线 换模
        셋업 make_ready makeready
        """,
        hints="""
        cleaning cleanout washdown umrüst rüstmatrix reinigung wechsel changement nettoyage cambio
        cambios limpieza preparación troca trocas omstel ombouw
        """,
        has_flag=True,
        is_lasting=True,
        examples={"Changeovers": 1},
    ),
    Field(
        "families",
        (Per.JOB,),
        Kind.NAME,
        None,
        "jobs of one family need no changeover between them",
        header="Family",
        words="""
        family families familie famille familia famiglia group gruppe groupe grupo gruppo groep
        rodzina grupa aile семейство группа 族 系列 ファミリ 제품군
        """,
    ),
    Field(
        "initial_setups",
        (Per.STAGE, Per.FAMILY),
        Kind.SPAN,
        0,
        "the changeover before a machine's first job",
        narrows=(
            "setup_times",
            """
        initial start first empty idle none anfang leer début inicio inicial iniziale
        """,
        ),
    ),
    Field(
        "anticipatory",
        (),
        Kind.FLAG,
        True,
        "a changeover may run before its job arrives",
        header="Changeovers in advance",
        words="anticipatory in_advance vorab",
    ),
    Field(
        "buffers",
        (Per.GAP,),
        Kind.COUNT,
        None,
        "how many jobs can wait for the next stage; with 0, a finished job blocks its machine",
        header="Buffer",
        words="""
        buffer puffer tampon pulmón bufor places storage wip queue_size queue_capacity
        zwischenlager almacén stock буфер накопитель 缓冲 バッファ 버퍼
        """,
        has_flag=True,
        is_lasting=True,
        examples={"Blocking": 0, "Other finite buffers": 1},
    ),
    Field(
        "min_waits",
        (Per.JOB, Per.GAP),
        Kind.SPAN,
        0,
        "the least time from a job's end at a stage to its start at the next",
        header="Min wait",
        words="""
        transport transfer travel move wait waits waiting lag lags delay queue_time wartezeit
        liegezeit übergangszeit attente traslado espera trasporto attesa wachttijd oczekiwani
        bekleme taşıma ожидани транспортировка 运输 等待 搬送 待ち 대기 운반
        """,
        hints="""
        hold holding
        cooling cool rest resting drying curing abkühl kühlzeit ruhezeit trockenzeit
        refroidissement repos enfriamiento reposo raffreddamento proof proofing prove proving rise
        rising ferment soak soaking dwell flash_off gare gärzeit ablüft pousse levado lievitazione
        """,
        merge=Merge.SUM,
        has_flag=True,
        is_lasting=True,
        examples={"Minimum waits": 1},
    ),
    Field(
        "max_waits",
        (Per.JOB, Per.GAP),
        Kind.SPAN,
        None,
        "the most time from a job's end at a stage to its start at the next",
        header="Max wait",
        words="shelf_life pot_life haltbarkeit topfzeit",
        narrows=(
            "min_waits",
            """
        max maximal maximum máxim massim most longest höchst maks maksymal макс 最大 最长 최대
        """,
        ),
        merge=Merge.LEAST,
        has_flag=True,
        is_lasting=True,
        examples={"No-wait": 0, "Other maximum waits": 1},
    ),
    Field(
        "no_idle",
        (Per.STAGE,),
        Kind.FLAG,
        False,
        "a machine never stands still between two jobs",
        header="No idle",
        words="""
        no_idle noidle non_stop nonstop ohne_stillstand ohne_leerlauf sans_arrêt sin_parada
        """,
        has_flag=True,
        is_lasting=True,
        examples={"No-idle": True},
    ),
    Field(
        "ready_times",
        (Per.MACHINE,),
        Kind.MOMENT,
        0,
        "until when a stage or a machine is still at earlier work",
        header="Busy until",
        words="""
        busy occupied ready available availability free_from free_at blocked_until belegt besetzt
        verfügbar frei_ab bereit occupé occupée disponib libre ocupad occupat bezet beschikbaar
        zajęt dostępn meşgul занят занята доступ 占用 可用 使用中
        """,
        has_flag=True,
        is_lasting=True,
        examples={"Ready times": [0, 4, 0]},
    ),
    Field(
        "skip_zeros",
        (),
        Kind.FLAG,
        False,
        "a job does not visit a stage where its time is 0",
        header="Skip zeros",
        words="""
        skip skips skipped überspringen sauter omitir saltar
        """,
        has_flag=True,
        examples={"Skipped stages": True},
    ),
    Field(
        "breaks",
        (Per.STAGE,),
        Kind.PERIODS,
        (),
        "when all work stops, such as 240-270,480-960",
        has_flag=True,
        examples={"Breaks and shifts": [(4, 6)]},
    ),
    Field("downtime", (Per.MACHINE,), Kind.PERIODS, (), "when single machines stand still"),
    Field(
        "machines_per_stage",
        (Per.STAGE,),
        Kind.COUNT,
        1,
        "how many machines stand side by side",
        header="Number of machines",
        words="""
        machines_available available_machines
        parallel machines_per_stage number_of_machines no_of_machines num_machines n_machines
        nb_machines machine_count machine_counts number_of_stations servers parallele
        maschinenanzahl nombre_de_machines número_de_máquinas numero_di_macchine numero_macchine
        liczba_maszyn makine_sayısı parallèles paralelas 台数 机器数 设备数 并行
        """,
        hints="""
        capacity kapazität capacité capacidad capacità capaciteit lines linien lignes líneas
        how_many wie_viele combien cuántas cuántos
        """,
        has_flag=True,
        is_lasting=True,
        examples={"Parallel machines": 2},
    ),
    Field(
        "machine_times",
        (Per.JOB, Per.MACHINE),
        Kind.SPAN,
        None,
        "the job's time on that machine; with a blank it cannot run there",
    ),
    Field(
        "machine_speeds",
        (Per.MACHINE,),
        Kind.NUMBER,
        1,
        "a machine of speed 2 takes half the time; 85% is 0.85",
        header="Speed",
        words="""
        machine_speed relative_speed speed_factor efficiency oee wirkungsgrad leistungsgrad
        nutzungsgrad effizienz geschwindigkeitsfaktor rendement efficacité trs eficiencia
        rendimiento efficienza rendimento efficiëntie efektywność verimlilik эффективность 效率 効率
        """,
        hints="""
        speed speeds performance geschwindigkeit vitesse velocidad velocità velocidade snelheid
        prędkość hız скорость 速度
        """,
        has_flag=True,
        examples={"Unequal machines": [1, 2, 1]},
        is_lasting=True,
    ),
    Field(
        "allowed_machines",
        (Per.JOB,),
        Kind.NAME,
        None,
        "the machines that the job may use, with commas between; a blank is any",
        header="Allowed machines",
        words="""
        eligible eligibility allowed permitted approved possible suitable capable compatible
        qualified alternative can_run runs_on can_use zulässig erlaubt geeignet möglich ausweich
        autorisé permitid posibles ammess consentit toegestaan toegestane dozwolon допустим
        """,
    ),
    Field(
        "machine_setup_times",
        (Per.MACHINE, Per.FAMILY),
        Kind.SPAN,
        None,
        "a machine's own changeovers, in place of its stage's",
        is_lasting=True,
    ),
    Field(
        "max_pauses",
        (Per.STAGE,),
        Kind.SPAN,
        None,
        "the longest break for which an operation may stop; with 0 it never does",
        header="Max pause",
        words="""
        max_pause max_pauses maximum_pause longest_pause max_break maximum_break longest_break
        max_stop longest_stop max_interruption maximum_interruption longest_interruption
        pause_allowed allowed_pause pause_limit maximale_pause längste_pause max_unterbrechung
        maximale_unterbrechung längste_unterbrechung pause_max pause_maximale interruption_max
        arrêt_max pausa_máx pausa_massima interrupción_máx parada_máx max_pauze maximale_pauze
        maks_przerwa
        """,
        merge=Merge.LEAST,
        has_flag=True,
        is_lasting=True,
    ),
    Field(
        "batch_capacities",
        (Per.STAGE,),
        Kind.NUMBER,
        None,
        "how many jobs of one family a machine takes at once, or the room for their sizes",
        header="Batch capacity",
        words=_AT_ONCE,
        narrows=("machines_per_stage", _AT_ONCE),
        has_flag=True,
        is_lasting=True,
    ),
    Field(
        "job_sizes",
        (Per.JOB,),
        Kind.NUMBER,
        1,
        "the room that the job takes in a batch; a blank is 1",
        header="Job size",
        words="""
        job_size job_sizes oven_space oven_load oven_slots space_needed room_needed size_in_batch
        size_in_oven platzbedarf encombrement ingombro
        """,
        hints="""
        size load room space slots racks trays footprint größe platz taille tamaño espacio
        dimensione tamanho
        """,
    ),
    Field(
        "deadlines",
        (Per.JOB,),
        Kind.MOMENT,
        None,
        "the job must be complete by then; a 'yes' says so of its due date",
        header="Hard deadline",
        words="""
        hard_deadline latest_finish latest_end latest_completion must_finish_by must_be_done
        must_ship no_later_than not_later_than drop_dead fixtermin spätestens spätestes_ende
        spätester_termin au_plus_tard date_butoir a_más_tardar uiterlijk
        """,
        narrows=(
            "due_dates",
            """
        hard firm strict binding absolute mandatory must hart harte harter fix fest fester
        verbindlich zwingend impératif impérative ferme firme estricta estricto inaplazable
        improrrogable tassativ inderogabil harde nieprzekraczaln жесткий
        """,
        ),
        merge=Merge.LEAST,
    ),
    Field("pins", (Per.JOB, Per.STAGE), Kind.NAME, None, "an operation's fixed machine or start"),
    Field("family_names", (Per.FAMILY,), Kind.NAME, None, "the families' names", is_rule=False),
    Field(
        "unit_names",
        (Per.MACHINE,),
        Kind.NAME,
        None,
        "the names of a stage's machines, with commas between",
        header="Machine names",
        is_rule=False,
    ),
)

_FIXED = """
fixed pin pinned locked frozen assigned forced required dedicated fest feste fester fixe fixer
fixiert festgelegt zugewiesen imposé imposée fijo fija asignada fisso fissa fixo fixa vast vaste
stały stała
"""

#: These are no arguments of `Instance`. The readers turn them into those that are.
_SHORTHANDS = (
    Field(
        "fixed_machines",
        (Per.JOB,),
        Kind.NAME,
        None,
        "the job must run on this machine; a blank is any",
        header="Fixed machine",
        words=_FIXED,
    ),
    Field(
        "fixed_starts",
        (Per.JOB,),
        Kind.MOMENT,
        None,
        "the job starts exactly then, on its fixed machine or else at its first stage",
        header="Fixed start",
        words="must_start start_exactly starts_exactly exact_start fixstart festtermin_start",
        hints=_FIXED,
    ),
    Field(
        "within_shift",
        (Per.STAGE,),
        Kind.FLAG,
        False,
        "an operation ends in the shift in which it starts, and only stops for breaks up to 2 h",
        header="Within shift",
        words="""
        within_shift within_the_shift within_a_shift within_one_shift same_shift in_one_shift
        finish_in_shift finish_in_the_shift no_overnight not_overnight not_run_overnight
        cannot_run_overnight nicht_über_nacht innerhalb_der_schicht
        innerhalb_einer_schicht in_einer_schicht gleiche_schicht gleichen_schicht
        selben_schicht même_équipe dans_l_équipe mismo_turno dentro_del_turno en_el_turno
        stesso_turno entro_il_turno mesmo_turno binnen_de_ploeg binnen_ploeg
        """,
        has_flag=True,
    ),
    Field(
        "overnight",
        (Per.STAGE,),
        Kind.FLAG,
        True,
        "with 'no', an operation ends in the shift in which it starts",
        header="Can run overnight",
        words="""
        run_overnight runs_overnight continue_overnight pause_overnight overnight_allowed
        overnight_ok über_nacht_erlaubt über_nacht_laufen
        """,
        stands_for=("within_shift", True),
    ),
    Field(
        "unbroken",
        (Per.STAGE,),
        Kind.FLAG,
        False,
        "an operation never stops, not even for a break",
        header="Unbroken",
        words="""
        unbroken uninterrupt no_interrupt non_interrupt not_interrupt not_be_interrupted
        cannot_pause cannot_stop no_pause no_pauses without_interrupt no_preempt non_preempt
        nonpreempt no_pre_empt non_pre_empt nicht_unterbrech ohne_unterbrechung keine_unterbrechung
        unterbrechungsfrei sans_interruption ininterromp sin_interrup no_interrump ininterrump
        senza_interruzion non_interromp sem_interrup ononderbroken
        """,
        stands_for=("max_pauses", 0),
    ),
    Field(
        "interruptible",
        (Per.STAGE,),
        Kind.FLAG,
        True,
        "with 'no', an operation never stops",
        header="Interruptible",
        words="""
        interruptible interruptable can_be_interrupted may_be_interrupted can_interrupt can_pause
        may_pause pausable preempt pre_empt resumable unterbrechbar interrumpible interrompibile
        onderbreekbaar
        """,
        stands_for=("max_pauses", 0),
    ),
    Field(
        "blocking",
        (Per.GAP,),
        Kind.FLAG,
        False,
        "there are no buffers at all",
        has_flag=True,
        stands_for=("buffers", 0),
    ),
    Field(
        "no_wait",
        (Per.GAP,),
        Kind.FLAG,
        False,
        "no job waits between two stages",
        header="No wait",
        words="no_wait nowait ohne_wartezeit sans_attente sin_espera",
        has_flag=True,
        stands_for=("max_waits", 0),
    ),
    Field(
        "non_anticipatory",
        (),
        Kind.FLAG,
        False,
        "a changeover needs its job at the machine, and cannot be done in advance",
        has_flag=True,
        stands_for=("anticipatory", False),
        examples={"Changeovers that need the job": True},
    ),
)

FIELDS = {field.name: field for field in (*_OF_JOBS, *_OF_THE_LINE, *_SHORTHANDS)}
#: The arguments that describe the line, and those among them that can change a timetable.
LINE_FIELDS = tuple(field.name for field in _OF_THE_LINE)
RULE_FIELDS = tuple(field.name for field in _OF_THE_LINE if field.is_rule)

#: What input may state though no plan allows for it, with the words that show it. Readers say so.
NOT_PLANNED = {
    "shared staff or tools": """
        operator workers staff crew people persons employees headcount manpower workforce labour
        labor tools tooling fixture mitarbeiter bediener personal werker werkzeug opérateur
        ouvriers effectif operarios trabajadores operai addetti operadores medewerkers pracownicy
        人数
        """,
    "precedence between jobs": """
        predecessor successor precedence depends dependency prerequisite after_job after_order
        must_follow vorgänger nachfolger prédécesseur antécédent predecesor
        """,
    "split lots": """
        sublot sub_lot splits splittable split_lot split_lots lot_split split_allowed can_split
        transfer_batch overlap losteilung teillos überlappung fractionn
        """,
    "return visits": """
        reentry re_entry reentrant re_entrant revisit visits passes returns_to durchläufe passages
        pasadas
        """,
}
