"""The description of a study's inputs: a small TOML file, or the comments above a design."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, listing
from ..limits import MAX_INPUTS
from ..options import finite_number
from ..study.laws import Law
from ..study.slow.versions import check_version
from .decoding import decode
from .law_records import named_law, to_record
from .source import Source, read_bytes
from .wording import quoted

VERSION = 1
END_OF_LAWS = "end of the laws"  # the last comment above a design, and so no header
EXAMPLE = """\
format = 1
size = "a"
signal = { name = "amplitude", unit = "mV" }

[inputs]
a = { law = "uniform", low = 0.1, high = 0.6, unit = "mm" }
wall = { law = "norm", mean = 1.27, sd = 0.03, unit = "mm" }
gap = { law = "lognorm", s = 0.25, scale = 0.5, unit = "mm" }
"""

# Names and units must survive any spreadsheet: no separators, no quotes, nothing like a formula.
_NAME = re.compile(r"[^\W\d_]\w{0,59}")
_UNIT = re.compile(r"[\w%°/.*^()·' -]{0,30}")
_FIRST_COMMENT = re.compile(r"mapod design format (\d{1,9})\b.*")
_COMMENT = re.compile(r"(size|input|signal) (\w+): ?(\w*)((?: \w+=\S+)*) ?\[(.*)\]")


@dataclass(frozen=True)
class Description:
    """The law of each input, the size included, and the names and units that go with them."""

    laws: Mapping[str, Law]
    size: str
    signal: str
    units: Mapping[str, str]

    def as_comments(self, remark: str) -> list[str]:
        """Lines with no comma or quote, which a spreadsheet saves as it found them."""
        lines = [f"# mapod design format {VERSION}: {remark}"]
        for name, law in self.laws.items():
            record = to_record(name, law)
            words = [record.pop("law"), *(f"{key}={value}" for key, value in record.items())]
            role = "size" if name == self.size else "input"
            lines.append(f"# {role} {name}: {' '.join(words)} [{self.units[name]}]")
        lines.append(f"# signal {self.signal}: [{self.units[self.signal]}]")
        return [*lines, f"# {END_OF_LAWS}"]


def read_description(source: Source) -> Description:
    """Read a TOML file such as `EXAMPLE`."""
    text = decode(read_bytes(source), None, ())[0]
    # Text copied from a web page brings no-break spaces, which look like any other.
    text = "\n".join(text.splitlines()).replace("\xa0", " ")
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"The description of the inputs is not valid TOML: {error}. Put text in straight "
            "quotes, and use a decimal point. 'mapod design --help' shows an example."
        ) from None
    return _description(content)


def from_comments(comments: Sequence[str]) -> Description | None:
    """The description that a design table carries, if it is one."""
    # A spreadsheet may quote a line, pad it with empty cells, or split it at its spaces.
    lines = [" ".join(re.sub(r'[",;#]', " ", comment).split()) for comment in comments]
    start = next((i for i, line in enumerate(lines) if _FIRST_COMMENT.fullmatch(line)), None)
    if start is None:
        return None
    check_version("The design table", int(re.findall(r"\d+", lines[start])[0]), VERSION)
    content: dict[str, Any] = {"inputs": {}}
    for line in lines[start + 1 :]:
        if line == END_OF_LAWS and "size" in content:
            return _description(content)
        if not (found := _COMMENT.fullmatch(line)):
            raise _damaged(f"{quoted(line)} cannot be read")
        role, name, law, parameters, unit = found.groups()
        if role == "signal":
            content["signal"] = {"name": name, "unit": unit}
            continue
        pairs = (word.split("=", 1) for word in parameters.split())
        content["inputs"][name] = {"law": law, "unit": unit, **{k: _number(v) for k, v in pairs}}
        if role == "size":
            content["size"] = name
    raise _damaged("their last line is missing")


def _damaged(how: str) -> InputError:
    return InputError(
        f"The laws in the # lines above the table are damaged: {how}. Delete those lines, or "
        "give the description of the inputs (--laws, or laws= in Python)."
    )


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # the law refuses it by name


def _description(content: Mapping[str, Any]) -> Description:
    check_version("The description", content.get("format", 1), VERSION)
    _only_keys("The description", content, ["format", "size", "signal", "inputs"])
    inputs, size, signal = (content.get(key, {}) for key in ("inputs", "size", "signal"))
    if not inputs or not isinstance(inputs, dict) or {*map(type, inputs.values())} != {dict}:
        raise InputError(
            "The description must end with [inputs], and under it one line for each input, "
            'such as: a = { law = "uniform", low = 0.1, high = 0.6 }'
        )
    if len(inputs) - 1 > MAX_INPUTS:
        raise InputError(f"A study takes up to {MAX_INPUTS} inputs. Fix those that matter least.")
    if not isinstance(size, str) or size not in inputs:
        raise InputError(
            f'Say which input is the flaw size: write size = "NAME" above [inputs], with one of '
            f"{listing(map(quoted, inputs), 31)}."
        )
    signal = signal if isinstance(signal, dict) else {"name": signal}
    _only_keys("The signal", signal, ["name", "unit"])
    signal_name = signal.get("name", "signal")
    _check_names([*inputs, signal_name])
    units = {name: _unit(name, entry) for name, entry in {**inputs, signal_name: signal}.items()}
    laws = {name: _law(name, entry) for name, entry in inputs.items()}
    return Description(laws, size, signal_name, units)


def _only_keys(what: str, content: Mapping[str, Any], known: list[str]) -> None:
    if unknown := [quoted(key) for key in content if key not in known]:
        raise InputError(f"{what} has {listing(unknown)}. It takes only: {listing(known)}.")


def _check_names(names: list[Any]) -> None:
    for name in names:
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise InputError(
                f"{quoted(str(name))} cannot name a column. Start with a letter, and use only "
                "letters, digits and _, as in wall_thickness."
            )
        if name == "run" or names.count(name) > 1:
            raise InputError(f"The name '{name}' is taken. Give each column its own name.")


def _unit(name: str, entry: Mapping[str, Any]) -> str:
    unit = entry.get("unit", "")
    if not isinstance(unit, str) or not _UNIT.fullmatch(unit):
        raise InputError(f"The unit of '{name}' is {unit!r}. Give a short one, such as \"mm\".")
    return " ".join(unit.split())


def _law(name: str, entry: Mapping[str, Any]) -> Law:
    """SciPy's uniform takes (low, width), which trips people up. So two laws take plain words."""
    record = {key: value for key, value in entry.items() if key != "unit"}
    words = {"uniform": ("low", "high"), "norm": ("mean", "sd")}.get(str(record.get("law")))
    if words is None or set(record) == {"law", "loc", "scale"}:
        return named_law(name, record)
    if set(record) != {"law", *words}:
        raise InputError(
            f"Give the {record['law']} law of '{name}' its {' and '.join(words)} "
            "(or else SciPy's loc and scale), and nothing more but a unit."
        )
    loc, second = (finite_number(f"{word} of '{name}'", record[word]) for word in words)
    scale = second - loc if "high" in words else second
    if scale <= 0:
        rule = "high above its low" if "high" in words else "sd above zero"
        raise InputError(f"'{name}' does not vary. Set its {rule}, or leave this input out.")
    return named_law(name, {"law": record["law"], "loc": loc, "scale": scale})
