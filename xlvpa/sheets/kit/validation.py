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
        wording = f"Choose one of {', '.join(content.choices)}."
        return {"validate": "list", "source": list(content.choices), "error_message": wording[:255]}
    kind, noun = ("integer", "a whole number") if content.whole else ("decimal", "a number")
    low, high = content.low, content.high
    wording = f"Enter {noun} " + (f"above {low:g}" if content.above_low else f"of {low:g} or more")
    if high is None:
        rule = {"criteria": ">" if content.above_low else ">=", "value": low}
    else:
        wording += f", up to {high:g}"
        rule = {"criteria": "between", "minimum": low + _TINY * content.above_low, "maximum": high}
    return {"validate": kind, **rule, "error_message": wording + "."}
