"""The words of rating scales: which lie higher than which, and which answers are off any scale."""

import re
from collections.abc import Iterator, Sequence

from bnstudio.preparation.columns.spelling import SCALES

_OFF_SCALE = re.compile(
    r"(i )?(do not|dont|cannot|cant|can not) (know|say|remember|recall|choose|tell|answer)\b.*|"
    r"(i )?(would |d )?(prefer|rather|choose) not\b.*|(does not|doesnt|did not) apply\b.*|"
    r"not (applicable|apply|sure|known|stated|asked|answered|recorded|reported|available|assessed|done|"
    r"measured|tested|specified|given|rated|relevant|ascertained)\b.*|no (answer|response|opinion|data|idea)|"
    r"refus(ed|al|e)\b.*|declined?( to .*)?|unknown|unsure|unspecified|undisclosed|inapplicable|skipped|"
    r"missing|blank|others?|dk( ?na| ?ref)?|n ?a|nap|iap|unk|"
    r"wei(ss|ß) nicht|keine angabe|k ?a|ne sais? pas|nsp|sans opinion|no sabe.*|no contesta|ns ?nc|"
)

# Words that share a place, joined by a bar, are not expected in one column.
_LADDERS = [
    *({word: place for place, word in enumerate(scale)} for scale in SCALES),
    *(
        {word: place for place, words in enumerate(ladder.split(",")) for word in words.split("|")}
        for ladder in (
            "never|none of the time|not at all,almost never|hardly ever|very rarely,rarely,"
            "seldom|infrequently|a little of the time,occasionally|once in a while,"
            "sometimes|some of the time,about half the time|half the time|a good bit of the time,"
            "fairly often|quite often,often|frequently|regularly,very often|very frequently,"
            "usually|most of the time|mostly,almost always|nearly always,"
            "always|all the time|all of the time|constantly",
            "not at all,several days,more than half the days,nearly every day",
            "none|nothing|not at all,very little|very few|hardly any,little|a little|few|a few,some|somewhat,"
            "several|a moderate amount|a fair amount,quite a bit|quite a lot,many|much|a lot,"
            "very much|very many|a great deal|most,all",
            "terrible|awful,very poor|very bad,poor|bad,below average,fair,"
            "average|ok|okay|neutral|satisfactory|adequate|acceptable,above average,good,very good,"
            "great,excellent,outstanding",
            "no|none|absent|nil|zero,minimal|trace,very mild,slight|minor,mild|light|low,moderate|medium,"
            "moderately severe,marked|major|serious,severe|heavy|high,very severe,extreme|profound|critical",
            "very low|lowest,low|lower,below average|below normal|lower middle|medium low|low medium,"
            "normal|medium|med|mid|middle|moderate|average|avg|intermediate,"
            "above average|above normal|upper middle|medium high|elevated,"
            "high|upper|higher,very high|highest",
            "l|lo,m|med,h|hi",
            "xxs,xs,s,m,l,xl,xxl",
            "tiny|very small,small,medium,large|big,very large|extra large|huge",
            "no,maybe|perhaps|partly|partially|sometimes|somewhat,yes",
            "underweight,normal|normal weight|healthy weight,overweight,obese,severely obese|morbidly obese",
            "infant,child,adolescent|teen|teenager,young|young adult,adult,middle aged|middle,"
            "old|older|senior|elderly",
            "beginner|novice|basic,intermediate,advanced,expert",
            "cold,cool,mild,warm,hot",
            "none|no schooling|no formal education,primary|primary school|elementary,"
            "less than high school|some high school,secondary|secondary school|high school,some college,"
            "associate|associates|associate degree|associates degree,"
            "tertiary|college|university|bachelor|bachelors|bachelors degree,"
            "master|masters|masters degree|postgraduate|graduate degree,doctorate|phd|doctoral degree",
            "zero|none,one|once,two|twice,three,four,five,six,seven,eight,nine,ten",
            "first,second,third,fourth,fifth",
            "nie,selten,manchmal|gelegentlich,oft|häufig,sehr oft|meistens,immer",
            "sehr schlecht,schlecht,mittel|mittelmässig,gut,sehr gut",
            "niedrig|gering,mittel,hoch",
            "jamais,rarement,parfois,souvent,très souvent,toujours",
            "pas du tout daccord,plutôt pas daccord|pas daccord,neutre,plutôt daccord|daccord,"
            "tout à fait daccord",
            "nunca,casi nunca|rara vez,a veces,a menudo|frecuentemente,casi siempre,siempre",
            "totalmente en desacuerdo|muy en desacuerdo,en desacuerdo,neutral|ni de acuerdo ni en desacuerdo,"
            "de acuerdo,totalmente de acuerdo|muy de acuerdo",
            "bajo|baja,medio|media,alto|alta",
        )
    ),
]

_PLAIN = 5.0
_STRENGTHS = {
    word: strength
    for strength, words in {
        -7: "not at all",
        -_PLAIN: "not",
        -2: "not very|not so|not too|not really|not that",
        1: "slightly|a little|a bit|a little bit|mildly|minimally",
        2: "somewhat|partly|partially|tend to|rather|possibly",
        3: "moderately|fairly|a moderate amount",
        4: "quite|mostly|pretty|probably|quite a bit",
        6: "very|strongly|much|a lot|highly|far|too|very much",
        7: "extremely|completely|totally|entirely|definitely|absolutely|very strongly|a great deal",
    }.items()
    for word in words.split("|")
}
_ANY_STRENGTH = "|".join(sorted(_STRENGTHS, key=len, reverse=True))
_QUALIFIED = re.compile(rf"(?:({_ANY_STRENGTH})(?: |$))?(.*?)(?: ({_ANY_STRENGTH}))?")
_MIDDLE = re.compile(
    r"neither\b.*|neutral|undecided|uncertain|indifferent|mixed|moderate|average|fair|ok|okay|maybe|"
    r"(about |stayed )?(the )?same|no change|unchanged|stable|(about|just) right|might or might not"
)
_OPPOSITES = {
    tuple(pair.split("/"))
    for pair in (
        *("no/yes", "false/true", "bad/good", "poor/good", "worse/better", "less/more", "low/high"),
        *("lower/higher", "negative/positive", "difficult/easy", "hard/easy", "oppose/support"),
        *("oppose/favour", "oppose/favor", "weak/strong", "slow/fast", "sad/happy", "small/large"),
        *("decreased/increased", "decrease/increase", "worse/improved", "worsened/improved", "cold/hot"),
        *("liberal/conservative", "left/right", "short/long", "light/heavy", "little/much"),
    )
}


def plain_words(label: str) -> str:
    """Lower case, without punctuation: `Don't_know` and `DontKnow` are "dont know"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", label)
    return " ".join(re.findall(r"[^\W_]+", re.sub("['’]", "", spaced.casefold())))


def is_off_scale(label: str) -> bool:
    """Whether it is an answer such as "Don't know", "9 = Refused" or a lone dash."""
    words = plain_words(label)
    bare = re.sub(r"^\d+ | \d+$", "", words)
    return _OFF_SCALE.fullmatch(bare) is not None and bool(words or not label.strip("-–—?. "))


def word_places(labels: Sequence[str]) -> Iterator[list[float]]:
    """For each known way to read all the labels as one scale, the place of each."""
    words = [plain_words(label) for label in labels]
    for ladder in _LADDERS:
        if all(word in ladder for word in words):
            yield [ladder[word] for word in words]
    if places := _qualified_places(words):
        yield places


def _qualified_places(words: Sequence[str]) -> list[float] | None:
    """One quality in several strengths ("slightly useful"), perhaps with its opposite and a middle."""
    parts = [(0.0, "") if _MIDDLE.fullmatch(word) else _strength_and_quality(word) for word in words]
    qualities = sorted({quality for strength, quality in parts if strength})
    if len(qualities) == 1:
        # "Good" beside "Average" is a scale, but any one word beside "Mixed" is not.
        return [strength for strength, _ in parts] if sum(bool(s) for s, _ in parts) > 1 else None
    for low, high in (qualities, qualities[::-1]) if len(qualities) == 2 else ():
        if (low, high) in _OPPOSITES or re.fullmatch(rf"(dis|un|in|im|ir|non ?){re.escape(high)}", low):
            return [-strength if quality == low else strength for strength, quality in parts]
    return None


def _strength_and_quality(words: str) -> tuple[float, str]:
    found = _QUALIFIED.fullmatch(re.sub(r"^(probably|definitely) not$", r"\1 no", words))
    assert found is not None
    strength = found[1] or found[3]
    quality = found[2] or ("yes" if strength in ("probably", "definitely", "possibly") else "")
    return _STRENGTHS.get(strength, _PLAIN), quality
