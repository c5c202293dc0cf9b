"""Parse a listing into the model of each line: plain tuples, in the form that docs/certify.md describes.

It knows the BASIC of SANGLE-A.BAS, and what people commonly add to ask and print. Any other line becomes
UNKNOWN, which equals nothing that the port does. So it may know too little, but must never guess.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from sangle_basic._tokens import is_name, literal, tokens

Expression = tuple[Any, ...]
Statement = tuple[Any, ...]
Block = tuple[Statement, ...]

# How tightly each operator binds. All of them group from the left.
RANKS = {"OR": 1, "AND": 2, **dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 3)}
RANKS |= {"+": 4, "-": 4, "*": 5, "/": 5, "NEG": 6, "^": 7}
FUNCTIONS = ("ABS", "SQR", "SIN", "COS", "TAN", "ATN")
LONGEST_LINE = 255

_ENDS = ("", ":", "ELSE")
_JUMPS = ("GOTO", "RETURN", "STOP", "IF")
_DEVICE = re.compile(
    r"CLS|BEEP|KEY (ON|OFF)|(SCREEN|WIDTH|COLOR|LOCATE)( [0-9]+| ,)+|CLOSE( #?[0-9])?"
    r'|OPEN "[^"]*" FOR (OUTPUT|APPEND) AS #?[0-9]'
)


class _Unknown(Exception):
    pass


def parse(lines: Mapping[int, str]) -> dict[int, Block]:
    """The model of each line that holds code. Every way through it ends in a jump to another such line."""
    code = {number: list(tokens(text)) for number, text in sorted(lines.items())}
    numbers = [n for n, line in code.items() if set(line) - {":", "REM"} or not _is_plain(n, lines[n])]

    def going_to(number: int) -> Statement:
        place = bisect_left(numbers, number)
        return ("GOTO", numbers[place]) if place < len(numbers) else ("STOP",)

    def jump(number: int) -> Statement:
        if not lines.get(number):  # a number alone deletes its line
            raise _Unknown
        return going_to(number)

    parsers = {number: _Line(number, code[number], jump, going_to(number + 1)) for number in numbers}
    model = {
        number: one.parse() if _is_plain(number, lines[number]) else None for number, one in parsers.items()
    }
    # A function that another one calls sees that one's parameters in place of the variables of their names.
    shared = {name for one in parsers.values() for name in one.read_by_functions}
    return {
        number: block
        if block and not shared & parsers[number].all_parameters
        else (("UNKNOWN", lines[number]), going_to(number + 1))
        for number, block in model.items()
    }


def statements(block: Block) -> Iterator[Statement]:
    """Those of both ways of an IF too."""
    for statement in block:
        yield statement
        if statement[0] == "IF":
            yield from statements(statement[2] + statement[3])


def _is_plain(number: int, text: str) -> bool:
    return len(f"{number} {text}") <= LONGEST_LINE and not re.search(r"[\x00-\x1f]", text)


class _Line:
    def __init__(
        self, number: int, line: list[str], jump: Callable[[int], Statement], onward: Statement
    ) -> None:
        self._number, self._tokens, self._jump, self._onward = number, line[::-1], jump, onward
        self._parameters: list[str] | None = None  # within a DEF
        self.all_parameters: set[str] = set()
        self.read_by_functions: set[str] = set()

    def parse(self) -> Block | None:
        try:
            block = self._block()
            self._expect("")
        except _Unknown:
            return None
        match block:
            case (("POLL", name), ("IF", ("=", variable, ("TEXT", "")), (("GOTO", self._number),), rest)):
                return (("KEY", name), *rest) if variable == ("VARIABLE", name) else block
        return block

    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def _skip(self, *choices: str) -> str:
        return self._take() if self._next() in choices else ""

    def _expect(self, *wanted: str) -> None:
        if tuple(self._take() for _ in wanted) != wanted:
            raise _Unknown

    def _whole(self, most: int) -> int:
        if not re.fullmatch(r"[0-9]{1,5}", token := self._take()) or int(token) > most:
            raise _Unknown
        return int(token)

    def _text(self) -> str:
        if not (token := self._take()).startswith('"'):
            raise _Unknown
        return token[1:-1]

    def _name(self, *, of_function: bool = False) -> str:
        """With no DEFINT or the like, which are unknown, X! is X."""
        if not is_name(token := self._take()) or token.startswith("FN") != of_function:
            raise _Unknown
        return token.removesuffix("!")

    def _several(self, item: Callable[[], Any]) -> list[Any]:
        found = [item()]
        while self._skip(","):
            found.append(item())
        return found

    def _block(self, *, in_if: bool = False) -> Block:
        """Up to an ELSE or the end of the line. What follows a jump is never run."""
        found = [self._target()] if in_if and self._next().isdigit() else self._statement()
        while self._skip(":"):
            found += self._statement()
        found.append(self._onward)
        return tuple(found[: next(i for i, one in enumerate(found) if one[0] in _JUMPS) + 1])

    def _target(self) -> Statement:
        return self._jump(self._whole(65529))

    def _statement(self) -> list[Statement]:
        if self._next() in _ENDS or self._skip("REM"):
            return []
        if is_name(self._next()) or self._skip("LET"):
            return [self._assignment()]
        match word := self._take():
            case "IF":
                condition = self._expression()
                if self._next() != "GOTO":
                    self._expect("THEN")
                then = self._block(in_if=True)
                return [
                    (
                        "IF",
                        condition,
                        then,
                        self._block(in_if=True) if self._skip("ELSE") else (self._onward,),
                    )
                ]
            case "GOTO":
                return [self._target()]
            case "GOSUB":
                jump = self._target()
                return [("GOSUB", jump[1]) if jump[0] == "GOTO" else jump]
            case "RETURN":
                return [("RETURN",)]
            case "STOP" | "END":
                return [("STOP",)]
            case "DEF":
                return [self._definition()]
            case "INPUT" | "LINE":
                return [self._input(whole_line=word == "LINE")]
            case "PRINT" | "LPRINT":
                return [self._print("screen" if word == "PRINT" else "printer")]
        words = [word]
        while self._next() not in _ENDS:
            words.append(self._take() + self._take() if self._next() == "#" else self._take())
        if not _DEVICE.fullmatch(setting := " ".join(words)):
            raise _Unknown
        return [("DEVICE", setting)]

    def _assignment(self) -> Statement:
        name = self._name()
        self._expect("=")
        if name.endswith("$") and self._skip("INKEY$"):
            return "POLL", name
        if name.endswith("$") and self._skip("INPUT$"):
            self._expect("(", "1", ")")
            return "KEY", name
        return "LET", name, self._expression()

    def _definition(self) -> Statement:
        name = self._name(of_function=True)
        self._expect("(")
        parameters = self._parameters = self._several(self._name)
        self._expect(")", "=")
        if len(set(parameters)) < len(parameters) or any(one[-1] in "$#%" for one in parameters):
            raise _Unknown
        self.all_parameters.update(parameters)
        value, self._parameters = self._expression(), None
        return "DEF", name, len(parameters), value

    def _input(self, *, whole_line: bool) -> Statement:
        if whole_line:
            self._expect("INPUT")
        prompt, mark = "", ";"
        if self._next().startswith('"'):
            prompt, mark = self._text(), self._skip(";", ",")
        names = self._several(self._name)
        if not mark or (whole_line and not (len(names) == 1 and names[0].endswith("$"))):
            raise _Unknown
        return "INPUT", prompt + "? " * (mark == ";" and not whole_line), *names

    def _print(self, device: str) -> Statement:
        template = None
        if device == "screen" and self._skip("#"):
            device = f"#{self._whole(9)}"
            self._expect(",")
        if self._skip("USING"):
            template = self._text()
            self._expect(";")
        items: list[Expression] = []
        end = "\n"
        while self._next() not in _ENDS:
            if template is None and self._next() in (";", ",", "TAB", "SPC"):
                items += self._spacing()
                end = ""
                continue
            items.append(self._expression())
            end = "" if self._skip(";", *[","] * (template is not None)) else "\n"
            # Only beside a string may the semicolon be left out: BASIC reads 1 2 as 12.
            is_apart = not end or self._next() in (*_ENDS, ",")
            if not (is_apart or (template is None and (items[-1][0] == "TEXT" or self._next()[0] == '"'))):
                raise _Unknown
        return "PRINT", device, template, tuple(items), end

    def _spacing(self) -> list[Expression]:
        """As a text that begins with a tab, which no string of a listing can hold."""
        if (word := self._take()) in ("TAB", "SPC"):
            self._expect("(")
            word += str(self._whole(255))
            self._expect(")")
        return [] if word == ";" else [("TEXT", f"\t{word}")]

    def _expression(self, above: int = 0) -> Expression:
        left = self._operand()
        while self._next() != "NEG" and RANKS.get(self._next(), 0) > above:
            operator = self._take()
            spelled, right = self._next(), self._expression(RANKS[operator])
            is_plain_2 = (
                operator == "^" and spelled == "2" and right == ("NUMBER", "2")
            )  # 2! is another matter
            is_twice = operator == "*" and left == right and left[0] in ("VARIABLE", "ARGUMENT")
            left = ("SQUARE", left) if is_plain_2 or is_twice else (operator, left, right)
        return left

    def _operand(self) -> Expression:
        token = self._next()
        if token.startswith('"'):
            return "TEXT", self._text()
        if self._skip("-"):
            return "NEG", self._expression(RANKS["NEG"])
        if token == "(":
            return self._arguments(1)[0]
        if token.startswith("FN"):
            return self._name(of_function=True), *self._arguments()
        if is_name(token):
            return self._variable()
        self._take()
        if number := literal(token):
            return "NUMBER", number
        if token in FUNCTIONS:
            return token, *self._arguments(1)
        if token in ("DATE$", "TIME$"):
            return "VARIABLE", token
        return "TEXT", self._constant_text(token)

    def _arguments(self, count: int | None = None) -> list[Expression]:
        self._expect("(")
        found = self._several(self._expression)
        self._expect(")")
        if count not in (None, len(found)):
            raise _Unknown
        return found

    def _variable(self) -> Expression:
        name = self._name()
        if self._next() == "(":
            raise _Unknown
        if self._parameters is not None:
            if name in self._parameters:
                return "ARGUMENT", self._parameters.index(name)
            self.read_by_functions.add(name)
        return "VARIABLE", name

    def _constant_text(self, function: str) -> str:
        if function not in ("STRING$", "SPACE$", "CHR$"):
            raise _Unknown
        self._expect("(")
        count, text = 1 if function == "CHR$" else self._whole(255), " "
        if function == "STRING$":
            self._expect(",")
        if function != "SPACE$":
            is_given = function == "STRING$" and self._next().startswith('"')
            text = self._text() if is_given else bytes([self._whole(255)]).decode("cp437")
        self._expect(")")
        if not text:
            raise _Unknown
        return text[0] * count
