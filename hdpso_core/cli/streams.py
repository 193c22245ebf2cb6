"""Printing where the encoding lacks our symbols, as a pipe on Windows does."""

import codecs
import io
import sys

_SPELLED = {
    **dict.fromkeys("−–—·", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’", "'"),
    **{"ω": "omega", "τ": "tau", "λ": "lambda", "ξ": "xi", "ρ": "rho", "₁": "1", "₂": "2"},
    **{"±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "×": "x", "…": "...", "→": "->"},
    **{"⟨": "<", "⟩": ">", "ᴴ": "H", "ᴱ": "E"},
}


def _spell(error: UnicodeError) -> tuple[str, int]:
    """The text for a character that cannot be encoded. An unknown one keeps its code."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    code = character.encode("ascii", "backslashreplace").decode()
    return _SPELLED.get(character, code), error.start + 1


def spell_out_symbols() -> None:
    """Have the output write `omega` for ω, and so on, where its encoding lacks a symbol."""
    codecs.register_error("hdpso", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hdpso")
