"""P values as the report prints them."""


def p_text(p: float) -> str:
    """Return a p value to three digits. One that underflowed is not claimed to be zero."""
    if p < 1e-290:
        return "< 1e-290"
    return f"{p:.3g}" if p >= 1e-3 else f"{p:.2e}"


def p_clause(p: float) -> str:
    """Return "p = 0.0312", or "p < 1e-290"."""
    text = p_text(p)
    return f"p {text}" if text.startswith("<") else f"p = {text}"
