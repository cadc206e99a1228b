"""The words and units that people read, where scripts know the same things by code names."""

from collections.abc import Iterable
from dataclasses import dataclass

from cgemig.core.decimals import figure

YES_OR_NO = "1 for yes, 0 for no"


@dataclass(frozen=True)
class Label:
    """What a figure is, and how it is written.

    A figure whose unit starts with % is a fraction, unless it is `in_per_cent` already. One that
    `leads` is among those that sum up many runs. An effect is a difference from the baseline. In a
    sentence, the `currency` with which a unit starts goes before the figure.
    """

    words: str
    unit: str = ""
    whole: bool = False
    leads: bool = False
    currency: str = ""
    in_per_cent: bool = False
    is_effect: bool = False

    @property
    def scale(self) -> int:
        return 100 if self._has_per_cent_sign and not self.in_per_cent else 1

    @property
    def _has_per_cent_sign(self) -> bool:
        return self.unit.startswith("%")

    @property
    def heading(self) -> str:
        is_plain = self.unit == YES_OR_NO or self.unit.casefold() in self.words.casefold()
        return self.words if is_plain else f"{self.words} ({self.unit})"

    @property
    def subject(self) -> str:
        """A sentence about the figure starts with this."""
        return f"{self.words}, against the baseline" if self.is_effect else self.words

    @property
    def axis(self) -> str:
        return f"{self.unit} from the baseline" if self.is_effect else self.unit or self.words

    def digits(self, value: float) -> str:
        """The value as a sentence gives it once its unit is known."""
        digits = f"{value:z,.0f}" if self.whole else figure(value * self.scale)
        if self.is_effect and value > 0 and digits != figure(0):
            digits = f"+{digits}"
        return f"{digits}%" if self._has_per_cent_sign else f"{self.currency} {digits}".strip()

    def written(self, value: float) -> str:
        """The value with its unit, as a sentence needs it."""
        if self.unit == YES_OR_NO:
            return "yes" if value else "no"
        rest = self.unit.removeprefix(self.currency or "%").strip()
        return f"{self.digits(value)} {rest}".strip()

    def is_one_number(self, low: float, high: float) -> bool:
        """A sentence gives no range whose ends it would write alike."""
        return self.digits(low) == self.digits(high)


@dataclass(frozen=True)
class Change:
    """A setting or a named row is given a value.

    Scripts know it by `key` and `value`, as they are typed. People read `words`, and `value_words`
    where the value itself is a code.
    """

    key: str
    value: object
    words: str
    value_words: str = ""

    @property
    def coded(self) -> str:
        return f"{self.key}={self.value}"

    @property
    def shown_value(self) -> str:
        typed = f"{self.value:.12g}" if isinstance(self.value, float) else str(self.value)
        return self.value_words or typed

    def __str__(self) -> str:
        return f"{self.words} = {self.shown_value}"


def changes_in_words(changes: Iterable[Change]) -> str:
    return " and ".join(map(str, changes))


def amount(value: float) -> str:
    return Label("").written(value)


def per_cent(fraction: float) -> str:
    return Label("", "%").written(fraction)


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}" if round(count) == 1 else f"{count:,.0f} {noun}s"
