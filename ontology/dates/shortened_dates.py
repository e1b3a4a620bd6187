"""Gives a shortened date what it leaves to its neighbour: "3.-5. Mai 1950", "1950-55"."""

from faszikel.ontology.dates.points import number, shape

# 1998/02 runs into the next century; 1950/05 is something else.
_MOST_YEARS_ACROSS_CENTURIES = 10


def is_shortened(words: list[str]) -> bool:
    letters = shape(words)
    return bool(letters) and "Y" not in letters and "C" not in letters


def complete(dates: list[list[str]]) -> None:
    """Fill in, in place, what the date before or else the date after supplies."""
    for index in range(1, len(dates)):
        if is_shortened(dates[index]):
            dates[index][:] = _from_previous(dates[index], dates[index - 1])
    for index in reversed(range(len(dates) - 1)):
        if is_shortened(dates[index]):
            dates[index][:] = _from_next(dates[index], dates[index + 1])


def _full_year(short: str, earlier: str) -> str:
    """The year that two digits mean after `earlier`, or the digits again if that is not clear."""
    if len(short) != 2 or not short.isdigit():
        return short
    start = number(earlier)
    year = start + (int(short) - start) % 100
    clear = year // 100 == start // 100 or year - start <= _MOST_YEARS_ACROSS_CENTURIES
    return str(year) if clear else short


def _from_previous(words: list[str], previous: list[str]) -> list[str]:
    own, other = shape(words), shape(previous)
    if (other in ("YM", "YMN", "YS") and own in ("M", "MN", "S")) or (other, own) == ("YNN", "NN"):
        return [previous[0], *words]
    if other in ("YN", "YNN", "YMN") and own == "N":
        return [*previous[:-1], *words]
    if (other, own) == ("YD", "ND"):
        return [_full_year(words[0], previous[0]), words[1]]
    if (
        (own == "N" and other in ("Y", "MY", "SY"))
        or (own == "MN" and other in ("MY", "NMY"))
        or (own in ("NNN", "NMN") and other in ("NNY", "NMY"))
    ):
        return [*words[:-1], _full_year(words[-1], previous[-1])]
    return words


def _from_next(words: list[str], following: list[str]) -> list[str]:
    own, other = shape(words), shape(following)
    if other.endswith("C"):
        if own in ("N", "R", "PN", "PR", "NFN", "LFN"):
            return [*words, following[-1]]
        if own in ("P", "NF"):
            return [*words, *following[-2:]]
    elif other.endswith("Y") and len(other) > 1:
        if own == "N" and other[0] == "N":
            return [*words, *following[1:]]
        if own in ("NM", "NR", "M", "MN", "S", "PM", "P", "NF") or (own == "NN" and len(other) == 3):
            return [*words, following[-1]]
        if own == "NNN" and len(words[2]) == 2 and number(words[2]) <= number(following[-1]) % 100:
            return [*words[:2], following[-1].rstrip(".")[:-2] + words[2]]
    return words
