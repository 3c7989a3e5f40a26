"""What `flex` prints."""

from ..._core.flexibility import Findings, PeriodIndex
from ..tables.text import facts_text, plain, wrap
from . import tables

_MOST_ALONE = 3


def flex_text(findings: Findings) -> str:
    """The notes are left to the caller: they belong on standard error."""
    meaning = " ".join([tables.MEANING, *tables.caveats(findings)])
    periods = (_period(findings, period) for period in findings.periods)
    return "\n\n".join([plain(tables.title(findings)), *periods, wrap(meaning)])


def _period(findings: Findings, period: PeriodIndex) -> str:
    case = findings.case
    limited = [allowance for allowance in tables.tightest_first(period) if not allowance.is_capped]
    alone = (f"{a.multiple:.3g} times ({a.furthest.phrase(case)})" for a in limited[:_MOST_ALONE])
    facts = {
        "  Set by": tables.critical_text(case, period),
        "  Limit": period.limit,
        "  One figure alone": "; ".join(alone) if len(period.alone) > 1 else "",
    }
    heading = f"{period.name}: {tables.multiple_text(period.index, period.is_capped)} ({tables.standing(period)})"
    if not period.is_settled:
        heading = f"{period.name}: {tables.standing(period)}"
    return f"{plain(heading)}\n{facts_text({label: text for label, text in facts.items() if text})}"
