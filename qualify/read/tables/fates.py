"""What the words of a status or a remark say of a unit: that it died, or that it still runs.

Nothing is read from them. They only keep a verdict from passing over them.
"""

import re
import unicodedata
from functools import lru_cache

from qualify.read.formats.numbers import DIGITS_AS_ONE
from qualify.schema.unread import Fate

# English first; then German, French, Spanish and Italian, without their accents; then Russian.
_WORDS = {
    Fate.DIED: r"""
        dead | died | deaths? | doa | cod | comd | catastrophic\w* | killed | destroyed | blown
        | burn(?:t|ed)(?![ ]in) | burn[ ]?out | shorted
        | melted | collapsed | inoperative | inoperable | kaput | ^rip(?=[ ])
        | (?:open|short)[ ]circuit\w*
        | (?:went|gone|dut|ld|laser|chip|diode)[ ](?:dark|open|short)(?![ ]current)
        | (?:stopped|ceased|quit)[ ](?:lasing|working|emitting)
        | sudden[ ]fail\w+ | lost[ ](?:light|output)
        | tot | ausgefallen | (?:total)?ausfall | kaputt | morte?
        | en[ ]panne | hors[ ]service | muert[oa] | morto
        | отказ\w* | сгорел\w*
    """,
    Fate.FAILED: r"""
        fail(?:s|ed|ing|ures?)? | reject(?:s|ed)? | defective | faulty
        | scrap(?:ped)? | worn[ ]out | wear[ ]?out
        | (?:reached|past)[ ](?:eol|end[ ]of[ ]life)
        | out[ ]of[ ]spec\w* | dark[ ]lines?(?:[ ]defects?)? | dld | no[ ]go
        | defekt | fehlerhaft | defaillan\w+ | defectueu\w+ | echec
        | fall[oa] | fallad[oa] | averiad[oa] | guasto
        | брак
    """,
    Fate.DAMAGED: r"""
        broken? | damaged | cracked | eos
        | (?:unit|dut|ld|laser|chip|diode|device|module)[ ](?:was[ ])?(?:replaced|swapped|exchanged)
        | (?:replaced|swapped)[ ](?:by|with|for)[ ](?:a[ ])?spare
        | (?:to|for|awaiting|pending|in|under)[ ](?:fa|rma) | fa[ ](?:pending|requested|ongoing)
        | gebrochen | beschadigt | cassee? | rot[oa] | rotto
    """,
    Fate.RUNS: r"""
        running | runs | alive | surviv\w+ | censor\w*
        | suspen(?:ded|sion) | unfailed | ongoing | continu(?:es|ing)
        | (?:still|remains?)[ ](?:ok|good|fine|going|on|in|under|\w+ing)
        | (?:on|in|under)[ ]test | in[ ]progress
        | working | operational | functional | lasing | intact
        | lauft | uberlebt | zensiert | en[ ](?:cours|marche) | censure
        | funciona\w* | censurad[oa] | funzionante
        | работает
    """,
    Fate.LOST: r"""
        drop(?:ped|s)?[ ]?out | vanished | disappeared
        | (?:unit|dut|ld|laser|chip|diode|device|module|sample)[ ](?:was[ ]|is[ ])?(?:lost|gone|missing)
          (?=$|[ ](?:at|after|during|in|since|to)\b)
        | ^(?:lost|gone)(?=$|[ ](?:\d|(?:at|after|during|in|since)\b))
        | ^(?:verloren|perdue?|perdid[oa])$
    """,
    Fate.REMOVED: r"""
        removed | withdrawn | pulled | taken[ ](?:out|off) | stopped | terminated | aborted | discontinued
        | end[ ]of[ ]test | test[ ](?:end|ended|finished|completed?) | eot | time[ ]?out | run[ ]?out
        | entnommen | abgebrochen | beendet | retiree? | arrete | retirad[oa] | rimosso
    """,
    Fate.GOOD: r"ok | okay | good | pass(?:ed)? | fine | gut | bestanden | in[ ]ordnung | bon | bueno",
}
_ANY_WORD = re.compile(
    r"\b(?:" + "|".join(f"(?P<{fate.name}>{words})" for fate, words in _WORDS.items()) + r")\b", re.VERBOSE
)
_NO_LIGHT = re.compile(
    r"""
    \b (?: no | zero | not | non | t | kein\w* | nicht | pas[ ]de | sin ) [ ] (?: longer[ ] | more[ ] )?
    (?: light(?:ing)? | las(?:e|es|ing) | output | emi(?:ssion|t|ts|tting) | optical[ ]power
      | (?:turn|switch|power)(?:ing)?[ ]on | licht | lumiere | luz ) \b
    | 不亮 | [无無不][出发發]?光 | 発[光振](?:せず|しない|なし) | 不点灯
    """,
    re.VERBOSE,
)
# Chinese, Japanese and Korean have no spaces to end a word, and a negation stands before it or after it.
_EAST_ASIAN_FAILURE = re.compile(
    r"""
    (?P<before> [无無未没沒非]有?(?:发生|發生|见|見)? )?
    (?: (?P<DIED> 失效 | 故障 | 死 | 烧[毁坏] | 燒毀 | 頓死 | 고장 )
      | (?P<FAILED> 不良 | 不合格 | 失败 | 불량 )
      | (?P<DAMAGED> 损坏 | 損壞 | 破損 | 断裂 ) )
    (?P<after> [ は]?(?:なし|無し|せず|していない|없음) )?
    """,
    re.VERBOSE,
)
_EAST_ASIAN_OTHERS = {
    Fate.RUNS: re.compile("运行|運行|存活|截尾|删失|継続|動作中|稼働|打ち?切|生存"),
    Fate.REMOVED: re.compile("取出|中止|终止|移除"),
    Fate.GOOD: re.compile("正常|合格|良品|정상"),
}
_CODES = {
    Fate.DIED: {"open", "short", "dark", "rip", "r i p"},
    Fate.FAILED: {"ng", "n g", "nok", "nio", "n i o", "ko", "bad", "leak"},
    Fate.RANDOM: {"random"},
    Fate.RUNS: {"susp", "cens", "right", "active"},
}
"""These mean something only as a whole cell."""
_OPPOSITES = {"open": "closed", "short": "long", "right": "left", "dark": "light"}
"""Beside its opposite, a code speaks of a door, a fibre, a side or a room."""
_LETTERS = {"f": Fate.FAILED, "p": Fate.GOOD, "s": Fate.RUNS, "c": Fate.RUNS, "r": Fate.RUNS}
_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "x", "ja", "oui"), 1.0),
    **dict.fromkeys(("no", "n", "false", "nein", "non"), 0.0),
}
_MARKS = {**dict.fromkeys("✓✔✅", Fate.GOOD), **dict.fromkeys("✗✘✕❌×", Fate.FAILED)}

_CLAUSE_END = re.compile(r"[,;.!?()\n]| - | but ")
_NEGATION_BEFORE = re.compile(
    r"""
    \b (?: no | not | non | never | none | nothing | without | zero | 0 | \w+n[ ]t
         | kein\w* | nicht | ohne | pas | aucune? | sans | sin | nessun\w* | senza | не | нет | без )
    (?: [ ] (?: a | any | yet | been | has | have | longer | signs?
    | evidence | need | sent | of | or | further | visible
              | sudden | catastrophic | random | early | facet | units? | lasers? | devices? | noch | de
              | cod | fail\w* | damage | degradation ) )* [ ]$
    """,
    re.VERBOSE,
)
_NEGATION_AFTER = re.compile(r" (?:free|none|no|0|false|nein|not (?:seen|found|observed|reached))$")
_EQUIPMENT = (
    r"(?:oven|chamber|socket|station|tester|rack|fixture|board|probe|contact|cable|mains|supply|psu"
    r"|ups|pc|computer|software|logger|controller|driver|meter|instrument|sensor|fan"
    r"|heater|chiller|network|measurement|reading|sweep|attempt|upload|label|ofen)s?"
)
_OF_EQUIPMENT_BEFORE = re.compile(rf"\b{_EQUIPMENT}(?: (?:was|is|has|had))? $")
_OF_EQUIPMENT_AFTER = re.compile(rf" (?:of )?(?:the )?{_EQUIPMENT}\b(?! \d)")
_NO_STATEMENT = re.compile(
    r"\b(?:power fail(?:ure)?s?|(?:failure|fail|eol|end of life) (?:criteri\w+|limit|level|threshold|rate)"
    r"|failed to (?:log|save|record|upload|connect|trigger)"
    r"|pass fail|dead (?:time|band))\b"
)
_FOR_ANALYSIS = re.compile(r"\b(?:fa|analys\w+)\b")
_LONGEST_TEXT = 500
"""Bounds the work on one cell."""


def _plain(text: str) -> str:
    """Return lower case, without accents, and without the colours of a tester's console."""
    uncoloured = re.sub(r"\x1b\[[\d;]*m", "", text[:_LONGEST_TEXT])
    decomposed = unicodedata.normalize("NFKD", uncoloured.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", decomposed))


def _spaced(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text))


def _fates_in_clause(clause: str) -> set[Fate]:
    fates = set()
    if _NO_LIGHT.search(clause):
        fates.add(Fate.DIED)
    clause = _NO_STATEMENT.sub("", clause)
    for word in _ANY_WORD.finditer(clause):
        fate = Fate[str(word.lastgroup)]
        before = clause[: word.start()]
        after = clause[word.end() :]
        if _OF_EQUIPMENT_BEFORE.search(before) or _OF_EQUIPMENT_AFTER.match(after):
            continue
        if not (_NEGATION_BEFORE.search(before) or _NEGATION_AFTER.match(after)):
            fates.add(fate)
        elif word.group() in ("cod", "comd") or word.group().startswith(("dark", "dld")):
            continue  # to rule out one cause does not say that the unit lives
        elif fate in (Fate.DIED, Fate.FAILED):
            fates.add(Fate.RUNS)
        elif fate in (Fate.RUNS, Fate.GOOD):
            fates.add(Fate.FAILED)
    return fates


def _east_asian_fates(text: str) -> set[Fate]:
    fates = {fate for fate, words in _EAST_ASIAN_OTHERS.items() if words.search(text)}
    for word in _EAST_ASIAN_FAILURE.finditer(text):
        if word["before"] or word["after"]:
            fates.add(Fate.RUNS)
        else:
            fates.update(Fate[name] for name in ("DIED", "FAILED", "DAMAGED") if word[name])
    return fates


@lru_cache(maxsize=10_000)  # the files of one tester have the same titles
def fate_in(text: str) -> Fate:
    """Return the gravest thing that a text says of a unit."""
    plain = _plain(text)
    mark = plain.strip(" \ufe0f")  # that sign only asks for colour
    if mark in _MARKS:
        return _MARKS[mark]
    fates = set()
    for clause in _CLAUSE_END.split(plain):
        fates |= _fates_in_clause(_spaced(clause))
    if not plain.isascii():
        fates |= _east_asian_fates(plain)
    if _FOR_ANALYSIS.search(plain):  # what is removed for analysis has most often failed
        fates.discard(Fate.REMOVED)
    return min(fates, default=Fate.UNSAID)


def fates_of(texts: list[str], *, may_hold_codes: bool) -> list[Fate]:
    """Return what each of a column's distinct texts says. Codes such as NG or F could also be initials."""
    # A large file has many texts that differ only in their numbers, such as the names of files.
    patterns = [text.translate(DIGITS_AS_ONE) for text in texts]
    by_pattern = {pattern: fate_in(pattern) for pattern in set(patterns)}
    if may_hold_codes:
        words = {pattern: _spaced(_plain(pattern)) for pattern in by_pattern}
        all_words = set(words.values())
        letters = {word for word in all_words if len(word) == 1}
        for pattern, word in words.items():
            if word in _LETTERS and letters <= _LETTERS.keys():  # and not the rows A to H of a tray
                by_pattern[pattern] = _LETTERS[word]
            for fate, codes in _CODES.items():
                if word in codes and _OPPOSITES.get(word) not in all_words:
                    by_pattern[pattern] = fate
    return [by_pattern[pattern] for pattern in patterns]


def flag_in(text: str) -> float | None:
    """Return 1 for a yes, 0 for a no, and None for anything else."""
    return _YES_OR_NO.get(text.casefold())
