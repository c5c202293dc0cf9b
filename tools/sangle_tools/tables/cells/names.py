"""A user's text, as it is compared and as it is shown."""

import re
import unicodedata

_SPELLED = str.maketrans(
    {"°": " deg ", "º": " deg ", "%": " percent ", "‰": " permille ", "ł": "l", "ø": "o"}
)


def fold(name: str) -> str:
    """A name without its case, accents and punctuation: "Fréquence_(MHz)" gives "frequence mhz"."""
    plain = unicodedata.normalize("NFKD", name.casefold().translate(_SPELLED)).casefold()
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c))))


def quoted(text: str) -> str:
    """A user's text as a message shows it: in quotes, short, and with no control character."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
