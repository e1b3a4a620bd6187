"""Completes a shortened date from the date beside it, as in "3.-5. Mai 1950" and "1950-55".

`token_pattern` explains the letters of patterns such as "NMY".
"""

from faszikel.ontology.dates.points import token_number, token_pattern

# 1998/02 runs into the next century, but 1950/05 does not mean 1950-2005.
_MAX_YEARS_ACROSS_CENTURIES = 10


def is_shortened(tokens: list[str]) -> bool:
    """True for a date that has neither a full year nor a century."""
    pattern = token_pattern(tokens)
    return bool(pattern) and "Y" not in pattern and "C" not in pattern


def complete_shortened_dates(dates: list[list[str]]) -> None:
    """Complete the tokens of each shortened date in place: from the date before, or else from the date after."""
    for index in range(1, len(dates)):
        if is_shortened(dates[index]):
            dates[index][:] = _complete_from_previous(dates[index], dates[index - 1])
    for index in reversed(range(len(dates) - 1)):
        if is_shortened(dates[index]):
            dates[index][:] = _complete_from_next(dates[index], dates[index + 1])


def _expand_year(short_year: str, earlier_year: str) -> str:
    """Return the year that two digits mean after `earlier_year`. Return them unchanged if that is not clear."""
    if len(short_year) != 2 or not short_year.isdigit():
        return short_year
    start = token_number(earlier_year)
    year = start + (int(short_year) - start) % 100
    is_clear = year // 100 == start // 100 or year - start <= _MAX_YEARS_ACROSS_CENTURIES
    return str(year) if is_clear else short_year


def _complete_from_previous(tokens: list[str], previous: list[str]) -> list[str]:
    """Return the tokens with the parts that the previous date supplies, or unchanged if it supplies none."""
    match token_pattern(previous), token_pattern(tokens):
        case ("YM" | "YMN" | "YS", "M" | "MN" | "S") | ("YNN", "NN"):  # 1950 February-March
            return [previous[0], *tokens]
        case ("YN" | "YNN" | "YMN", "N"):  # 1950 May 3-7
            return [*previous[:-1], *tokens]
        case ("YD", "ND"):  # 1950er-60er
            return [_expand_year(tokens[0], previous[0]), tokens[1]]
        # 1950-55; Mai 1950 - Juni 51; 1.7.1953-31.12.53
        case ("Y" | "MY" | "SY", "N") | ("MY" | "NMY", "MN") | ("NNY" | "NMY", "NNN" | "NMN"):
            return [*tokens[:-1], _expand_year(tokens[-1], previous[-1])]
    return tokens


def _complete_from_next(tokens: list[str], following: list[str]) -> list[str]:
    """Return the tokens with the parts that the next date supplies, or unchanged if it supplies none."""
    pattern, next_pattern = token_pattern(tokens), token_pattern(following)
    if next_pattern.endswith("C"):
        if pattern in ("N", "R", "PN", "PR", "NFN", "LFN"):  # 16.-19. Jh.
            return [*tokens, following[-1]]
        if pattern in ("P", "NF"):  # Anfang-Mitte 19. Jh.
            return [*tokens, *following[-2:]]
    elif next_pattern.endswith("Y") and len(next_pattern) > 1:
        year = following[-1]
        if pattern == "N" and next_pattern[0] == "N":  # 3.-7. Mai 1950
            return [*tokens, *following[1:]]
        if pattern in ("NM", "NR", "M", "MN", "S", "PM", "P", "NF"):  # Februar-März 1950
            return [*tokens, year]
        if pattern == "NN" and len(next_pattern) == 3:  # 3.5.-7.5.1950
            return [*tokens, year]
        if pattern == "NNN":  # 1.7.53-31.12.1953
            day, month, short_year = tokens
            if len(short_year) == 2 and token_number(short_year) <= token_number(year) % 100:
                century_digits = year.rstrip(".")[:-2]
                return [day, month, century_digits + short_year]
    return tokens
