"""Data validation for the cells a user may type in."""

from typing import Any

from xlvpa.sheets.kit.content import Content, Fixed, Input

_TINY = 1e-9


def validation(content: Content) -> dict[str, Any] | None:
    """XlsxWriter's options for a block with this content."""
    if isinstance(content, Fixed) and content.why:
        rule = {"validate": "decimal", "criteria": "==", "value": content.values}
        return {**rule, "error_message": content.why}
    if not isinstance(content, Input):
        return None
    if content.choices:
        wording = f"Choose {accepted(content)}."
        return {"validate": "list", "source": list(content.choices), "error_message": wording[:255]}
    low, high = content.low, content.high
    if high is None:
        rule = {"criteria": ">" if content.above_low else ">=", "value": low}
    else:
        rule = {"criteria": "between", "minimum": low + _TINY * content.above_low, "maximum": high}
    kind = "integer" if content.whole else "decimal"
    return {"validate": kind, **rule, "error_message": f"Enter {accepted(content)}."}


def accepted(content: Input) -> str:
    """What the cell takes, in words."""
    if content.choices:
        return f"one of {', '.join(content.choices)}"
    noun = "a whole number" if content.whole else "a number"
    low = f"above {content.low:g}" if content.above_low else f"of {content.low:g} or more"
    return f"{noun} {low}" + ("" if content.high is None else f", up to {content.high:g}")
