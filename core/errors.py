"""The errors that Faszikel shows to people. Each prints as a sentence."""


class FaszikelError(Exception):
    """A command cannot do its job. The message says why, and what to do."""


class InputError(FaszikelError):
    """A file cannot be read. `place` is a line number, or words such as "sheet 2, row 7"."""

    def __init__(self, file: object, cause: str, place: int | str | None = None) -> None:
        super().__init__(str(file), cause, place)
        self.file = str(file)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        place = f"line {self.place}" if isinstance(self.place, int) else self.place
        return f"{self.file}, {place}: {self.cause}" if place else f"{self.file}: {self.cause}"
