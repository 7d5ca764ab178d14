"""What the words of a label say: that it names no device, or a unit that was not aged."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from qualify.read.formats.sheet import Cell
from qualify.schema.labels import LabelKind
from qualify.schema.unread import Topic
from qualify.stats.arrays import Bools

# English first; then German, French, Spanish and Italian, without their accents; then Russian, Chinese,
# Japanese and Korean.
_AVERAGES = """mean average avg median geomean mittelwert mittel durchschnitt moyenne mediane media promedio
    mediana среднее средняя медиана 平均 均值 中位数 中央値 평균 중앙값"""
_SPREADS = """sigma σ sd std stdev stddev stdv stdevp deviation standardabweichung stabw ecart desviacion
    deviazione ско отклонение 标准差 标准偏差 標準差 標準偏差 표준편차"""
_OTHER_SUMMARIES = """min max minimum maximum range total sum subtotal variance cv cpk ppk δ delta change
    drift diff difference shift degradation percentile quartile iqr skew skewness kurtosis worst best highest
    lowest mttf mtbf summe gesamt spannweite anderung differenz somme etendue variation suma minimo maximo
    massimo somma totale rango variacion variazione мин макс минимум максимум сумма итого изменение 最大 最小
    合计 合計 总计 极差 变化 変化 최대 최소 합계 변화"""
_WORDS_BY_CONDITION: dict[Topic, str] = {
    "temperature": """temperature temp tcase tamb tambient toven tchamber ths tsink tj tjunction tset tmeas
        ta tc ambient heatsink baseplate hotplate thermocouple thermometer temperatur ofentemperatur ofentemp
        kammertemperatur raumtemperatur umgebung umgebungstemperatur gehausetemperatur ambiante temperatura
        ambiente температура 温度 溫度 炉温 室温 壳温 온도""",
    "oven": """oven toven tchamber chamber furnace ofen kammer klimakammer ofentemperatur ofentemp
        kammertemperatur four etuve enceinte horno camara forno печь печи камера камеры 烘箱 烤箱 炉 老化箱
        恒温槽 オーブン 오븐 챔버""",
    "room": "room lab laboratory dew dewpoint raum raumtemperatur 室温",
    "humidity": """humidity rh feuchte luftfeuchte luftfeuchtigkeit feuchtigkeit humidite humedad umidita
        влажность 湿度 濕度 습도""",
    "current": "current bias ibias istress strom courant corriente corrente ток 电流 電流 전류",
    "stress": "setpoint",
    "time": """hours hrs time elapsed duration days cycles stunden zeit dauer heures duree horas tiempo ore
        часы время 时间 時間 小时 시간""",
    "other_quantity": "pressure druck pression presion pressione давление 气压 気圧",
}
_WORDS_BY_KIND = {
    # A label with words of several kinds has the first of them.
    LabelKind.LIMIT: """spec specification limit usl lsl ucl lcl target nominal tolerance criterion criteria
        requirement eol grenzwert grenze sollwert spezifikation toleranz limite cible objetivo especificacion
        specifica obiettivo предел норма допуск 规格 規格 上限 下限 目标 目標 限值 규격 상한 하한 목표""",
    LabelKind.NOTE: """date timestamp operator technician tech inspector engineer initials by station tester
        equipment instrument fixture socket slot position channel remark comment note status result verdict
        datum bediener prufer messplatz bemerkung kommentar operateur remarque commentaire fecha operador
        estacion observaciones operatore stazione дата оператор стенд примечание 日期 日付 日時 操作员 测试员
        作業者 測定者 担当 工位 备注 備考 날짜 일자 작업자 측정자 비고""",
    LabelKind.YIELD: "yield ausbeute rendement rendimiento resa выход 良率 合格率 歩留まり 歩留 수율",
    LabelKind.FAILURES: """failures fails failed rejects deaths ausfalle defaillances pannes fallos fallas
        guasti отказы отказов 失效数 故障数 不良数 고장수 불량수""",
    LabelKind.CONDITION: " ".join(_WORDS_BY_CONDITION.values()),
    LabelKind.COUNT: """n count qty quantity size units survivors passed anzahl stuckzahl nombre cantidad
        quantita количество 数量 個数 个数 样本数 수량""",
    LabelKind.SUMMARY: f"{_AVERAGES} {_SPREADS} {_OTHER_SUMMARIES}",
}
_QUALIFIERS = """of the in per to vs from all lot batch wafer group cell sample number no nr id name value
    upper lower high low grand overall cum cumulative standard dev heat sink base readback
    abs rel relative percent pct plus minus
    set point actual measured meas measurement test tested checked reading readout log logged monitor
    sensor probe air case plate junction stress drive aging ageing burn start end life pass fail rate deg degc
    hr ma mw nm mv ua db ith iop vf th st nd rd ist soll obere untere oberer unterer los charge de du la del
    di type lote lotto estandar tipica 値 值 率 量 环境 環境 周囲 老化 测试 試験 測定 设定 設定 相对 相対 累计
    批次 内 값 시험 주위"""
"""Alone they say nothing, but they may stand beside a word that does."""

_SETS_BY_KIND = {kind: frozenset(words.split()) for kind, words in _WORDS_BY_KIND.items()}
_TELLING_WORDS = frozenset[str]().union(*_SETS_BY_KIND.values())
_KNOWN_WORDS = _TELLING_WORDS | frozenset(_QUALIFIERS.split())
_AVERAGE_WORDS = frozenset(_AVERAGES.split())
_SPREAD_WORDS = frozenset(_SPREADS.split())
_PLACE_WORDS = frozenset({"socket", "slot", "position", "channel", "station", "fixture"})
_MEASURED_WORDS = frozenset({"temp", "temperature", "humidity"})
"""After any other word, as in "TEC temp", these still name a condition."""
_SHORT_FORMS = {
    re.compile(r"^t[ _](?=case|amb|sink|set|meas)"): "t",
    re.compile(r"^t ?(?=[(\[](?:°|deg ?)?c[)\]])"): "temp ",
    re.compile(r"(?<=[+±−-]) ?\d ?sd?$"): " sigma",
    re.compile(r"\bst\.? dev"): "stdev",
    re.compile(r"^(?:type|group|role)$"): "note",
    re.compile(r"^pass ?/ ?fail$"): "result",
}
_FIRST_EAST_ASIAN = "\u2e80"
_EAST_ASIAN_WORDS = sorted((word for word in _KNOWN_WORDS if word > _FIRST_EAST_ASIAN), key=len)[::-1]
"""These have no spaces between them, so the longest that fits is taken."""
_WORD = re.compile(rf"{'|'.join(_EAST_ASIAN_WORDS)}|[δσ]|[a-zß]+|[а-я]+|[^\W\d_]")
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]")
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_LONGEST_LABEL = 80

_DENIES_AGEING = re.compile(
    r"""
    \b (?: (?:not|non|never|un|no|without) [ ]? (?:aged|age?ing|stress(?:ed)?)
         | (?:not|never)[ ]in[ ](?:the[ ])?(?:oven|chamber)
         | (?:nicht[ ]|un)(?:gealtert|belastet|gestresst)\w* | ohne[ ](?:alterung|stress|belastung)
         | non[ ](?:vieillie?|stressee?|invecchiat[oa]|stressat[oa]) | sans[ ]vieillissement
         | (?:no|sin)[ ](?:envejec\w+|estres\w*) | без[ ](?:старения|нагрузки) | не[ ]состарен\w* ) \b
    (?! [ ] (?: effects? | seen | observed | found | visible | signs? | trend | yet | marks? | cracks?
              | during | for | from | between | since | until | after ) \b )
    | [未不无無非]老化 | 未加应力 | 未通電 | (?:エージング|ストレス)(?:なし|無し) | 미노화
    """,
    re.VERBOSE,
)
_REFERENCE_WORDS = """ref reference golden gold control ctrl ctl cntrl std standard witness
    referenz referenzdiode referenzlaser kontrolle kontrollmuster temoin etalon controle referencia testigo
    patron riferimento controllo эталон контроль контрольный образцовый"""
_REFERENCE = re.compile(
    rf"\b(?:{'|'.join(_REFERENCE_WORDS.split())})(?=(?:ld|dut|diode|laser|unit)?s?\b)"
    "|参考|參考|参照|对照|對照|标样|金样|基準|標準品|リファレンス|기준|대조"
)
_DEVICE_WORDS = r"(?:unit|diode|laser|ld|dut|device|sample|part|chip|module|group)s?"
_BESIDE_A_REFERENCE = re.compile(rf"\b(?:{_DEVICE_WORDS}|a|the|is|as|used|kept|only|station|\w)\b|[样品件组]")
_NEGATION = re.compile(r"\b(?:not|non|no|nicht|kein\w*)\b")

DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_BETWEEN_CELLS = "\0"
_MOST_SHAPES_READ = 1000


def shapes_of(cells: Sequence[Cell]) -> list[str]:
    """Return each cell with its digits as zeros, and nothing for one that is no text."""
    try:
        joined = _BETWEEN_CELLS.join(cells)  # type: ignore[arg-type]
    except TypeError:  # a workbook's numbers and dates
        return shapes_of([cell if isinstance(cell, str) else "" for cell in cells])
    shapes = joined.translate(DIGITS_AS_ZERO).split(_BETWEEN_CELLS)
    if len(shapes) != len(cells):
        return [str(cell).translate(DIGITS_AS_ZERO) for cell in cells]
    return shapes


def _without_codes(shapes: set[str]) -> set[str]:
    """Serials such as 7F3A91C2 have a shape each, but one length, one case, a digit and no space."""
    ((length, _),) = Counter(map(len, shapes)).most_common(1)
    return {
        shape
        for shape in shapes
        if len(shape) != length
        or "0" not in shape
        or " " in shape
        or not (shape.isupper() or shape.islower())
    }


class LabelScan:
    """Tests many labels at once. A hundred thousand serials have few shapes, and each is tested once."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._shapes = shapes_of(cells)
        self._distinct = set(self._shapes)
        if len(self._distinct) > _MOST_SHAPES_READ:
            self._distinct = _without_codes(self._distinct)

    def where(self, test: Callable[[str], object]) -> Bools:
        """Return which labels pass a test for which one digit is as good as another."""
        passing = set(filter(test, self._distinct))
        if not passing:
            return np.zeros(len(self._shapes), dtype=bool)
        return np.fromiter(map(passing.__contains__, self._shapes), dtype=bool, count=len(self._shapes))


def _plain(label: str) -> str:
    """Return lower case without accents, with "OvenTemp" as two words."""
    spaced = _CAMEL_CASE.sub(" ", label[:_LONGEST_LABEL]).replace("∆", "δ")
    if spaced.isascii():
        return spaced.lower()
    decomposed = unicodedata.normalize("NFKD", spaced).casefold()
    return unicodedata.normalize("NFC", re.sub("(?<![а-я])[\u0300-\u036f]", "", decomposed))


def _singular(word: str) -> str:
    if word not in _KNOWN_WORDS and word.removesuffix("s") in _KNOWN_WORDS:
        return word.removesuffix("s")
    return word


def words_of(label: str) -> list[str]:
    """Return a label's words, without what stands in brackets after them."""
    plain = _plain(label)
    for short, in_full in _SHORT_FORMS.items():
        plain = short.sub(in_full, plain)
    plain = _BRACKETS.sub(" ", plain)
    return [_singular(word) for word in _WORD.findall(plain)]


def _is_numbered(label: str, words: list[str]) -> bool:
    """Whether it could be a serial such as TEMP-12 or Oven2-A7. "3σ" and "Oven 85 °C" could not."""
    if not re.search(r"\d", _BRACKETS.sub("", label)) or re.search(r"[°℃%σ=]|\d ?sigma", label.lower()):
        return False
    if len([word for word in words if len(word) > 1 or word in _TELLING_WORDS]) < 2:
        return True
    if not _PLACE_WORDS.isdisjoint(words):  # such as "Oven 1 socket 5A", which serves as a serial
        return True
    return label[-1].isdigit() and _AVERAGE_WORDS.isdisjoint(words) and "temp" not in _plain(label)


@lru_cache(maxsize=10_000)
def kind_of(label: str) -> LabelKind | None:
    """Return what a label names, if that is plainly no device."""
    words = words_of(label)
    if _TELLING_WORDS.isdisjoint(words) or _is_numbered(label, words):
        return None
    long_words = {word for word in words if len(word) > 1 or not word.isascii()}
    if not long_words and words != ["n"]:
        return None
    if not _AVERAGE_WORDS.isdisjoint(words) and _SETS_BY_KIND[LabelKind.CONDITION].isdisjoint(words):
        return LabelKind.SUMMARY if _SPREAD_WORDS.isdisjoint(words) else LabelKind.BAND
    if words[-1] in _MEASURED_WORDS and not long_words <= _KNOWN_WORDS and not re.search(r"\d", label):
        return LabelKind.CONDITION
    if not long_words <= _KNOWN_WORDS:
        return None
    if long_words & _SPREAD_WORDS and re.search("[+±]", label):
        return LabelKind.BAND
    return next((kind for kind, known in _SETS_BY_KIND.items() if known & (long_words or {"n"})), None)


def could_describe_a_unit(label: str) -> bool:
    """Whether it could name a unit among others that are named in words, as "nominal", "drift" or Delta."""
    if kind_of(label) in (LabelKind.CONDITION, LabelKind.NOTE):
        return words_of(label) == ["four"]  # an oven in French
    return (_AVERAGE_WORDS | _SPREAD_WORDS).isdisjoint(words_of(label))


def conditions_in(label: str) -> set[Topic]:
    words = set(words_of(label))
    return {topic for topic, known in _WORDS_BY_CONDITION.items() if words.intersection(known.split())}


def _letters(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", _plain(text)))


def denies_ageing(text: str) -> bool:
    return bool(_DENIES_AGEING.search(_letters(text)))


def reference_word_in(label: str) -> str | None:
    """Return the word by which a serial such as "Golden 1" or CTRL-2 calls its unit a reference."""
    found = _REFERENCE.search(_letters(label))
    if found is None:
        return None
    return found.group()


def calls_a_reference(remark: str) -> bool:
    """Whether a cell says so of its row's unit. "Reference cable changed" and "see ref. 3" do not."""
    letters = _letters(remark)
    if not _REFERENCE.search(letters) or _NEGATION.search(letters):
        return False
    first_clause = _letters(re.split(r"[,;(]| - ", remark)[0])
    if not _REFERENCE.search(first_clause):
        return False
    return not _BESIDE_A_REFERENCE.sub("", _REFERENCE.sub("", first_clause)).strip()
