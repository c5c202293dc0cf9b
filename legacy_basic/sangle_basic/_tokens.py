"""The words, numbers and signs of a line of GW-BASIC."""

import re
from collections.abc import Iterator

# No variable may have one of these names.
RESERVED = frozenset(
    re.findall(
        r"\S+",
        """ABS AND ASC ATN AUTO BEEP BLOAD BSAVE CALL CALLS CDBL CHAIN CHDIR CHR$ CINT CIRCLE CLEAR CLOSE CLS
        COLOR COM COMMON CONT COS CSNG CSRLIN CVD CVI CVS DATA DATE$ DEF DEFDBL DEFINT DEFSNG DEFSTR DELETE
        DIM DRAW EDIT ELSE END ENVIRON EOF EQV ERASE ERDEV ERL ERR ERROR EXP EXTERR FIELD FILES FIX FN FOR FRE
        GET GOSUB GOTO HEX$ IF IMP INKEY$ INP INPUT INPUT$ INSTR INT IOCTL KEY KILL LCOPY LEFT$ LEN LET LINE
        LIST LLIST LOAD LOC LOCATE LOCK LOF LOG LPOS LPRINT LSET MERGE MID$ MKD$ MKDIR MKI$ MKS$ MOD MOTOR
        NAME NEW NEXT NOISE NOT OCT$ OFF ON OPEN OPTION OR OUT PAINT PALETTE PCOPY PEEK PEN PLAY PMAP POINT
        POKE POS PRESET PRINT PSET PUT RANDOMIZE READ REM RENUM RESET RESTORE RESUME RETURN RIGHT$ RMDIR RND
        RSET RUN SAVE SCREEN SGN SHELL SIN SOUND SPACE$ SPC SQR STEP STICK STOP STR$ STRIG STRING$ SWAP SYSTEM
        TAB TAN TERM THEN TIME$ TIMER TO TROFF TRON UNLOCK USING USR VAL VARPTR VIEW WAIT WEND WHILE WIDTH
        WINDOW WRITE XOR""",
    )
)
_NUMBER = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:([ED])([+-]?[0-9]{1,2})|([!#]))?", re.IGNORECASE)
_TOKEN = re.compile(
    rf"""\ *(?:
        (?P<text>"[^"]*"?) | (?P<number>{_NUMBER.pattern}) | (?P<comparison>[<>=](?:\ *[<>=])?)
        | (?P<go>GO\ (?:TO|SUB)(?=\ )) | (?P<word>(?:FN\ *)?[A-Z][A-Z0-9.]*)(?P<suffix>[$!#%]?) | (?P<sign>.)
    )""",
    re.VERBOSE | re.IGNORECASE | re.ASCII | re.DOTALL,
)
_SPELLINGS = {"?": "PRINT", "=<": "<=", "=>": ">=", "><": "<>"}
_SINGLE_DIGITS = 7


def tokens(line: str) -> Iterator[str]:
    """In capitals, but for a string, which keeps its quotes. A remark is left out, but for its REM."""
    for found in _TOKEN.finditer(line.strip(" ")):
        if text := found["text"]:
            yield '"' + text.strip('"') + '"'
            continue
        token = found[0].replace(" ", "")
        token = token.upper() if token.isascii() else "\N{REPLACEMENT CHARACTER}"
        word = token.removesuffix(found["suffix"] or "")
        if token == "'":
            return
        if word == "REM":
            yield word
            return
        if word in RESERVED and token not in RESERVED:
            yield from (word, found["suffix"])
        else:
            yield _SPELLINGS.get(token, token)


def is_name(token: str) -> bool:
    return token[:1].isalpha() and token not in RESERVED and not token.startswith("USR")


def literal(token: str) -> str | None:
    """One spelling for all numbers with the same digits, power of ten and precision, which read alike."""
    if not (found := _NUMBER.fullmatch(token)):
        return None
    whole, decimals, letter, power, mark = found.groups("")
    digits, places = (whole + decimals).lstrip("0"), len(decimals) - int(power or 0)
    double = "#" * (letter == "D" or mark == "#" or (len(digits) > _SINGLE_DIGITS and mark != "!"))
    if places > 0:
        digits = digits.zfill(places)
        return f"{digits[:-places]}.{digits[-places:]}{double}"
    return (digits or "0") + (f"E{-places}" if places else "") + double
