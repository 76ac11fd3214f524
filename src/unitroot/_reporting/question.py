"""What a test asks, in the words that its results use.

Each test returns a `Question`. The tools read it to learn what a rejection means, as whether it
shows stationarity, and so need not know the test's class.
"""

from dataclasses import dataclass
from functools import cache

AROUND = {
    "n": "zero",
    "c": "a constant mean",
    "ct": "a linear trend",
    "auto": "a constant mean or a linear trend",
}
TERMS = {
    "n": "no deterministic terms",
    "c": "a constant",
    "ct": "a constant and a linear trend",
    "auto": "a constant, with or without a linear trend",
}
_LAG_RULES = {"rescaled-maic": "rescaled MAIC", "t-sig": "the general-to-specific rule"}


def lags_in_words(lags: object) -> str:
    if not isinstance(lags, str):
        return "fixed lags"
    return f"lags by {_LAG_RULES.get(lags, lags.upper())}"


@dataclass(frozen=True)
class Wording:
    subject: str  # as in "a ... test"
    rejected: str
    retained: str
    # Under which hypothesis the series is stationary: "alternative", "null" or "neither". With
    # "every part" it is the alternative, but only if each row of the statistic's table rejects.
    stationary_under: str = "alternative"

    def to_plain(self) -> tuple[str, ...]:
        return self.subject, self.rejected, self.retained, self.stationary_under

    @staticmethod
    @cache
    def from_plain(words: tuple[str, ...]) -> "Wording":
        return Wording(*words)

    def implies_stationarity(self, *, rejects: bool) -> bool:
        return self.stationary_under in (("alternative", "every part") if rejects else ("null",))


UNIT_ROOT = Wording("unit root", "unit root rejected", "unit root not rejected")
COINTEGRATION = Wording("cointegration", "cointegration found", "no cointegration found")


@dataclass(frozen=True)
class Question:
    null: str
    alternative: str
    wording: Wording = UNIT_ROOT
    sides: int = 1
    # The differencing that its verdict can decide: "ordinary", "seasonal" or none.
    decides: str | None = "ordinary"
    # The trend of a stationary alternative. A rejection is checked by the odds of stationarity.
    stationary_about: str | None = None


PANEL = Question("every unit has a unit root", "some units are stationary", decides=None)


@cache
def unit_root_question(trend: str, alternative: str = "stationary") -> Question:
    null, stationary = "the series has a unit root", f"it is stationary around {AROUND[trend]}"
    if alternative == "explosive":
        return Question(null, "it is explosive", decides=None)
    if alternative == "two-sided":
        return Question(null, f"{stationary}, or is explosive", sides=2, stationary_about=trend)
    return Question(null, stationary, stationary_about=trend)
