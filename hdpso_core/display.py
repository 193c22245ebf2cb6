"""How a result shows itself in a notebook."""

from collections.abc import Mapping, Sequence

_MOST_ROWS = 60
# The two classes keep MathJax from reading a label such as $x$ as a formula.
_CARD = """<div class="tex2jax_ignore mathjax_ignore"><p><b>{{ sentence }}</b></p>
{% for heading, (columns, rows) in tables.items() %}<table>
<caption style="text-align: left">{{ heading }}
{% if rows|length > most %}(the first {{ most }} of {{ rows|length }} rows){% endif %}</caption>
<tr>{% for column in columns %}<th>{{ column }}</th>{% endfor %}</tr>
{% for row in rows[:most] %}<tr>{% for entry in row %}<td>{{ entry }}</td>{% endfor %}</tr>
{% endfor %}</table>{% endfor %}</div>"""


def card(
    sentence: str, tables: Mapping[str, tuple[Sequence[str], Sequence[Sequence[object]]]]
) -> str:
    """A sentence above tables, each given as its columns and rows. All text stays text."""
    from jinja2 import Template

    return Template(_CARD, autoescape=True).render(
        sentence=sentence, tables=tables, most=_MOST_ROWS
    )
