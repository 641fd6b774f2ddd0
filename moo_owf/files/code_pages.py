"""Tell Western European text from text in another code page. A file does not state which one it is in.

Read as Windows-1252, the Polish `Łeba` becomes `£eba`, the Turkish `Dişli` becomes `Diþli`, and Chinese becomes a
run of accents and signs. No Western language spells that way, which is what the patterns here look for.
"""

import re
import unicodedata

OTHER_CODE_PAGES = {"cp1250": "Central European", "cp1254": "Turkish", "cp1251": "Cyrillic", "gbk": "Chinese"}
_LETTER = r"[A-Za-zÀ-ÖØ-öø-ÿ]"
_VOWEL = "[aeiouyáéíóúAEIOUYÁÉÍÓÚ]"
_NOT_PUNCTUATION = r"[^\x00-\x7f\u00a0“”„‘’–—…]"
_WESTERN_PAIRS = "[öüäÖÜÄ]ß|ç[ãõéáú]|Ç[ÃÕ]|[éÉ][éçÉ]|ää|öö|ÄÄ|ÖÖ|[ñÑ][áéíóú]|[áéíóú]ñ|å[øö]|øå|€€|°±|±°"
_NOT_WESTERN = re.compile(
    "|".join([
        "[ÐÝÞðýþŠšŽžŸÿ¤¦¨¬¯¸¶ƒˆ˜‡‹›\ufffd]",
        f"(?!{_WESTERN_PAIRS}){_NOT_PUNCTUATION}{{2}}",
        # Signs that stand where Central European code pages have letters. `m³`, `k£` and `£m` are Western.
        f"[¹³±¼¾¿¡¥©®«»]{_LETTER}(?<=[A-Za-z]..)|{_LETTER}[¹±¼¾¿¡¥]|[¿¡¥¹³¼¾]{_LETTER}|(?![mM]){_LETTER}³",
        f"£(?!bn|mn){_LETTER}{{2}}|[A-Z]{{2}}£|[ºª]{_LETTER}{{2}}",
        # Letters in places where no Western language has them.
        f"[ñÑ](?!{_VOWEL})|[œŒ](?![uiUI])|{_VOWEL}[æÆ]|[ìòùÌÒÙ]{_LETTER}|[õÕ](?![eE])|[ûÛ](?![tlrnmTLRNM])",
        rf"[èÈ]{_VOWEL}|\b[èÈ]{_LETTER}|\b[pP]ø[eií]",
        "^(?![àÀéÉèÈåÅøØöÖóäÄ])[À-ÖÙ-öù-ÿ]$",
    ])
)  # fmt: skip
_ALSO_POLISH = frozenset("êÊóÓ")  # Polish ę is the byte of ê, and each can stand where the other does
_LOOKED_AT = 200_000


def foreign_word(text: str) -> str | None:
    """The first word of a text read as Windows-1252 which shows that it is in another code page."""
    words = _words_outside_ascii(text)
    if found := next((word for word in words if _NOT_WESTERN.search(word)), None):
        return found
    letters = {letter for word in words for letter in word if letter.isalpha() and not letter.isascii()}
    return next((word for word in words if "ê" in word.lower()), None) if letters <= _ALSO_POLISH else None


def first_accented_word(text: str) -> str:
    """A word by which a user can see whether the letters came out rightly. Empty for plain ASCII."""
    return next(iter(_words_outside_ascii(text)), "")


def only_looks_like_utf8(data: bytes) -> bool:
    """Whether this is Chinese in GB 2312 that is valid UTF-8 by chance, and then mixes alphabets within a word."""
    if len(data) > _LOOKED_AT:
        return False
    try:
        data.decode("gb2312")
        runs = re.findall(r"[^\x00-\x7f]+", data.decode())
    except UnicodeDecodeError:
        return False
    alphabets = ({unicodedata.name(each, "?").split()[0] for each in run if each.isalpha()} for run in runs)
    return any(len(each) > 1 for each in alphabets) and all(max(run) < "\u0800" for run in runs)


def other_readings(word: str) -> str:
    """How a word that was read as Windows-1252 reads in the other code pages, as a clause."""
    data, found = word.encode("cp1252", "ignore"), []
    if "\ufffd" not in data.decode(errors="replace") and not only_looks_like_utf8(data):
        found.append(f"{data.decode()!r} in UTF-8, with a damaged byte elsewhere")
    for name, region in OTHER_CODE_PAGES.items():
        text = data.decode(name, "replace")
        if "\ufffd" not in text and text != word and all(each.isascii() or each.isalpha() for each in text):
            found.append(f"{text!r} in {name} ({region})")
    return f"; it may be {' or '.join(found)}" if found else ""


def _words_outside_ascii(text: str) -> list[str]:
    words = re.findall(r"[^\x00-@\[-`{-\x7f]+", "\n".join(line for line in text.split("\n") if not line.isascii()))
    return [word[:60] for word in dict.fromkeys(words) if not word.isascii()]
