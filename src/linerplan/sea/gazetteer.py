"""Finding a port by its code, its name, a schedule's heading or a slip of the pen."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from linerplan.sea.known_ports import KnownPort as KnownPort
from linerplan.sea.known_ports import country_names, ports_by_code
from linerplan.sea.regions import COUNTRIES, STATES

_LONGEST_HEADING = 120
# Punctuation between a name and what follows it, or a change to or from Chinese characters.
_BREAK = re.compile(r"[,;:/()\[\]\n、–—]|\s-|-\s|(?<=[a-z])\s*(?=[一-鿿])|(?<=[一-鿿])\s*(?=[a-z])")
_WORD = re.compile(r"[^\s-]+")
_PORT_OF = re.compile(r"^\s*port of\s|\sport\s*$|(?<=..)港$")
_SAINT = re.compile(r"\bsaint\b")
_CANAL = re.compile(r"[^(,]*\bcanal\b")
_QUAY = re.compile(r"\b(terminals?|term|pier|berth|wharf|quay|docks?)\b")
_INLAND = re.compile(r"\b(depot|inland|icd|rail|ramp|yard|warehouse|airport)\b")
# A side of a port, the direction of a call, an operator, or initials such as CTA and HIT.
_TERMINAL_WORD = re.compile(
    r"(north|south|east|west)(ports?|bound)?|[nsew]b?|new(port)?|old|ports?|pt|harbou?r|container"
    r"|city|gateway|\d{1,2}(st|nd|rd|th)?|call|i{1,3}|t\d|apm|dpw?|world|psa|eurogate|hutchison|rwg"
    r"|[a-z]{1,3}ct\d?|ct[a-z\d]?|[a-z]{1,2}[im]t"
)
# Words of a schedule that spell a port's code or name, or nearly do.
_PLAIN_WORDS = {
    *("africa", "august", "berth", "canal", "china", "delay", "marine", "north", "notes"),
    *("ports", "rates", "south", "spain", "total"),
}


def by_code(text: str) -> KnownPort | None:
    code = text.replace(" ", "").upper()
    if len(code) != 5 or not code[:2].isalpha():
        return None
    # Some names spell another port's code, as Aratu does Atucha's. Only capitals are then a code.
    known = ports_by_code().get(code)
    return None if known and not text.isupper() and by_name(text) else known


@lru_cache(maxsize=4096)
def by_name(text: str) -> tuple[KnownPort, ...]:
    """Every port of that name, main ports first. Its state, country and code may follow it."""
    if not _has_letters(text):
        return ()
    if ports := _named(text):
        return ports
    for name, after in _readings(text):
        coded = ports_by_code().get(name.upper())
        if coded and coded in by_name(", ".join(after)):
            return (coded,)
        if ports := _at_address(_named(name), after):
            return ports
    return ()


@lru_cache(maxsize=4096)
def by_schedule_name(text: str) -> tuple[KnownPort, ...]:
    """Every port that a heading in a carrier's schedule may mean, main ports first.

    Beyond `by_name`, it takes a code, and a name with a terminal or a note after it. A terminal
    that is a port of its own comes too: "Shanghai (Yangshan)" is Shanghai, then Yangshan.
    A canal is no port, though searoute lists some.
    """
    if not _has_letters(text) or name_key(text) in _PLAIN_WORDS or _CANAL.match(_plain(text)):
        return ()
    if ports := _main_first((*_coded(text), *by_name(text), *_with_or_without_port(text))):
        return ports
    for name, after in _readings(text):
        named = _named(name) or _coded(name) or _with_or_without_port(name)
        if name not in _PLAIN_WORDS and (ports := _with_notes(named, after)):
            return ports
    return ()


def near_spellings(text: str) -> tuple[KnownPort, ...]:
    """The main ports whose names are nearest: one slip away, or two in a name of ten letters."""
    key = name_key(_BREAK.split(_plain(text))[0])
    if len(key) < 5 or not key.isalpha() or key in _PLAIN_WORDS or key in _all_countries():
        return ()
    for slips in (1, 2) if len(key) >= 10 else (1,):
        names = (name for name in _main_names() if _is_within(slips, key, name))
        if ports := _main_first(port for name in names for port in _names()[name] if port.is_main):
            return ports
    return ()


def name_key(text: str) -> str:
    """A name without its case, accents, punctuation, spaces, "Port of" or a last "Port" or 港."""
    return "".join(filter(str.isalnum, _SAINT.sub("st", _PORT_OF.sub("", _plain(text)))))


def _has_letters(text: str) -> bool:
    """A number is no port's name, so a case that numbers its ports need not load the world's."""
    return any(map(str.isalpha, _plain(text)))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKD", text.casefold().replace("ø", "o").replace("ı", "i"))


def _named(text: str) -> tuple[KnownPort, ...]:
    return _names().get(name_key(text), ())


def _coded(text: str) -> tuple[KnownPort, ...]:
    return (port,) if (port := by_code(text.strip())) else ()


def _with_or_without_port(text: str) -> tuple[KnownPort, ...]:
    """Main ports whose first word, Port or Puerto, was dropped, added or cut short."""
    bare = re.sub(r"^\s*(port|puerto( de)?|porto|pt|pto)\b\.?", "", _plain(text))
    ports = (port for first in ("", "port ", "puerto ") for port in _named(first + bare))
    return _main_first(port for port in ports if port.is_main)


def _main_first(ports: Iterable[KnownPort]) -> tuple[KnownPort, ...]:
    ranked = sorted(dict.fromkeys(ports), key=lambda port: (not port.is_main, not port.is_terminal))
    return tuple(ranked)


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each way to cut a text into a name and what follows, the longest name first.

    What follows is the rest of the name's own phrase, which may be empty, then each later phrase.
    """
    if len(text) > _LONGEST_HEADING:
        return
    phrases = [words for part in _BREAK.split(_plain(text)) if (words := _WORD.findall(part))]
    for at in reversed(range(len(phrases))):
        before = [word for words in phrases[:at] for word in words]
        later = [" ".join(words) for words in phrases[at + 1 :]]
        for cut in range(len(phrases[at]), 0, -1):
            yield " ".join(before + phrases[at][:cut]), [" ".join(phrases[at][cut:]), *later]


def _at_address(ports: tuple[KnownPort, ...], after: list[str]) -> tuple[KnownPort, ...]:
    """The ports that lie at an address. A state that we do not know may precede its country."""
    keys = [key for key in map(name_key, after) if key]
    if exact := tuple(port for port in ports if _is_spelt_from("".join(keys), _address(port))):
        return exact
    if after[0]:
        # With no comma to mark it, only an abbreviation is taken for a state.
        state, _, rest = after[0].partition(" ")
        keys = [key for key in map(name_key, (state, rest, *after[1:])) if key]
        if len(state) > 2:
            return ()
    if len(keys) < 2:
        return ()
    return tuple(
        port
        for port in ports
        if _is_spelt_from("".join(keys[1:]), _address(port))
        and not _is_another_state(keys[0], port)
    )


def _is_spelt_from(key: str, parts: frozenset[str]) -> bool:
    rests = (key.removeprefix(part) for part in parts if key.startswith(part))
    return not key or any(_is_spelt_from(rest, parts - {key.removesuffix(rest)}) for rest in rests)


def _with_notes(ports: tuple[KnownPort, ...], after: list[str]) -> tuple[KnownPort, ...]:
    """The ports that the notes after their name leave possible, then the ports in those notes."""
    if any(map(_INLAND.search, after)):
        return ()
    unmarked = after[0]
    is_terminal = _QUAY.search(unmarked) or all(
        _TERMINAL_WORD.fullmatch(word.strip(".*#")) for word in unmarked.split()
    )
    countries = {port.country for port in ports}
    noted = [port for note in after for port in _named(note) if port.is_main]
    beside = [port for port in noted if port.country in countries]
    if not is_terminal and not set(beside) & set(_named(unmarked)):
        return ()
    keys = set(map(name_key, after))
    ports = tuple(port for port in ports if not any(_is_another_state(key, port) for key in keys))
    if addressed := tuple(port for port in ports if keys & _address(port)):
        return addressed
    if beside:
        near = [port for port in ports if port.country in {other.country for other in beside}]
        return _main_first(near + beside)
    if noted or keys & _all_countries():
        return ()
    # A note that we cannot read is too little to make a small port of an ordinary word.
    return tuple(port for port in ports if port.is_terminal)


def _is_within(slips: int, a: str, b: str) -> bool:
    """A slip is a letter dropped, added or changed, or two letters swapped."""
    if a == b:
        return True
    if not slips or abs(len(a) - len(b)) > slips:
        return False
    while a[:1] == b[:1]:
        a, b = a[1:], b[1:]
    mended = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])]
    if a[:2] == b[1::-1]:
        mended.append((a[2:], b[2:]))
    return any(_is_within(slips - 1, *pair) for pair in mended)


@cache
def _address(port: KnownPort) -> frozenset[str]:
    """The keys of a port's codes, state and country."""
    states = STATES.get(port.country, {})
    names = [*port.codes, *port.regions]
    names += (name for state in port.regions for name in states[state].split("|"))
    for country in {code[:2] for code in port.codes}:
        names += (country, *_country_keys(country))
    return frozenset(map(name_key, names))


def _is_another_state(key: str, port: KnownPort) -> bool:
    return bool(port.regions) and key in _state_keys(port.country) - _address(port)


@cache
def _state_keys(country: str) -> frozenset[str]:
    states = STATES.get(country, {}).items()
    return frozenset(name_key(name) for code, names in states for name in (code, *names.split("|")))


def _country_keys(country: str) -> set[str]:
    names = (country_names().get(country, ""), *COUNTRIES.get(country, "").split("|"))
    return {name_key(name.replace("_", " ")) for name in names if name}


@cache
def _all_countries() -> frozenset[str]:
    return frozenset(key for code in {*country_names(), *COUNTRIES} for key in _country_keys(code))


@cache
def _names() -> dict[str, tuple[KnownPort, ...]]:
    index = defaultdict(list)
    for port in _main_first(ports_by_code().values()):
        for key in set(map(name_key, port.names)):
            if sum(map(str.isalpha, key)) > 1:
                index[key].append(port)
    return {key: tuple(ports) for key, ports in index.items()}


@cache
def _main_names() -> list[str]:
    """Those long enough to be known with a slip in them."""
    return [key for key, ports in _names().items() if ports[0].is_main and len(key) >= 5]
