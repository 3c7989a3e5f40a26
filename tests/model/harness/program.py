"""Generate model.gms from the gamspy model. To write it and gms/ anew: python -m tests.model.harness.program"""

import inspect
import re
import textwrap
from itertools import groupby
from pathlib import Path
from string import Template

import gamspy as gp

from gamshen._core.labels import Labels
from gamshen._gams import export, strategy, warm_up
from gamshen._gams.period_model import declare_model
from gamshen._gams.route import SECONDS_A_PERIOD
from gamshen._gams.session import Interruption, gams_session
from gamshen._gams.starts import SHORTEST_SOLVE
from gamshen._model.additions import ADDED_BOUNDS, ADDED_EQUATIONS
from gamshen._model.data import BY_PERIOD, PERIOD_INPUTS, period_data, settings_data
from gamshen._model.equations import EQUATIONS
from gamshen._model.initialization import BOUNDS, LEVELS
from gamshen._model.parameters import PARAMETERS
from gamshen._model.symbols import DECLARATIONS, Symbols
from gamshen._paper.examples import example_case
from gamshen._paper.published import EXAMPLES

from .double import Gams

PACKAGED = Path(export.__file__).with_name(export.MODEL_FILE)
GMS = Path(__file__).parents[3] / "gms"

_SECONDS_A_SOLVE = SECONDS_A_PERIOD / 2
_WIDTH = 116
_INDENT = "    "
_BREAK = re.compile(r" (?=[-+*/] |and )|(?<=,) ")


class _Frame(Template):
    # The dollar sign belongs to GAMS.
    delimiter = "@"


def model_text():
    """The frame, filled with the text that gamspy emits for each step of the model, under the step's docstring."""
    case = example_case(1)
    labels = Labels(case.periods[:1], case.paper_stages)
    with Gams().installed() as gams, gams_session(Interruption()) as container:
        symbols = Symbols(container, labels, settings_data(case), period_data(case, case.periods[0], labels))
        sent = gams.engines[0].statements

        def section(steps, depth):
            paragraphs = []
            for step in steps:
                # gamspy holds a declaration back until it has a job to send.
                container._synch_with_gams()
                sent.clear()
                step(symbols)
                container._synch_with_gams()
                paragraphs.append("\n".join([*_comment(step, depth), *_code(sent, depth)]))
            return "\n\n".join(paragraphs)

        inputs = symbols(" ".join(PERIOD_INPUTS))
        parts = {
            "inputs": "\n".join(_declarations("Parameter", inputs)),
            "load": "\n".join(_load(symbol) for symbol in inputs),
            "declarations": section(DECLARATIONS, 0),
            "parameters": section(PARAMETERS, 1),
            "equations": section((*EQUATIONS, *ADDED_EQUATIONS, declare_model), 0),
            "bounds": section((*BOUNDS, *ADDED_BOUNDS), 1),
            "levels": section(LEVELS, 2),
            "warm_up": section(
                (*warm_up.LEAN_EQUATIONS, warm_up.declare_lean, *warm_up.EASIER_EQUATIONS, warm_up.declare_easier), 0
            ),
        }
        # The steps that follow read these, which the frame sets.
        for symbol in symbols(" ".join(f"warm_{name}" for name in strategy.WarmUp._fields)):
            symbol[...] = 1
        parts |= {
            "warm_levels": section(warm_up.EASIER_LEVELS, 3),
            "handover": section(warm_up.HANDOVER, 4),
        }
    return _Frame(Path(__file__).with_name("frame.gms").read_text(encoding="utf-8")).substitute(
        parts,
        model=strategy.MODEL_NAME,
        steps=strategy.SPLIT_STEPS,
        easier=strategy.EASIER_NAME,
        lean=strategy.LEAN_NAME,
        warm_ups=len(strategy.WARM_UPS),
        settings=", ".join(strategy.WarmUp._fields),
        plan="\n".join(
            2 * _INDENT + ", ".join(f"w{n}.{name} {value:g}" for name, value in one._asdict().items())
            for n, one in enumerate(strategy.WARM_UPS, 1)
        ),
        load_plan="\n".join(f"{3 * _INDENT}warm_{name} = plan(attempt,'{name}');" for name in strategy.WarmUp._fields),
        attributes="\n".join(
            f"{model}.{name} = {value};"
            for model in (strategy.MODEL_NAME, strategy.EASIER_NAME, strategy.LEAN_NAME)
            for name, value in {"domLim": strategy.DOMAIN_ERRORS, "bRatio": 1}.items()
        ),
        seconds=f"{_SECONDS_A_SOLVE:g}",
        shortest=f"{SHORTEST_SOLVE:g}",
        option_files="\n\n".join(_option_files()),
    )


def _option_files():
    easier = strategy.EASIER_OPTIONS | {"mipreslim": strategy.MASTER_SHARE * _SECONDS_A_SOLVE}
    for number, model, options in (
        (9, strategy.MODEL_NAME, strategy.DICOPT_OPTIONS),
        (8, strategy.EASIER_NAME, easier),
    ):
        lines = [f"$onEcho > dicopt.op{number}", *(f"{name} {value:g}" for name, value in options.items()), "$offEcho"]
        yield "\n".join([*lines, f"{model}.optFile = {number};"])


def _comment(step, depth):
    margin = "*" + (_INDENT * depth)[1:] if depth else "* "
    for paragraph in inspect.getdoc(step).split("\n\n"):
        yield from textwrap.wrap(paragraph, _WIDTH, initial_indent=margin, subsequent_indent=margin)


def _heading(node):
    if isinstance(node, gp.Variable):
        return f"{node.type.title()} Variable"
    return type(node).__name__ if isinstance(node, gp.Set | gp.Parameter | gp.Equation) else None


def _code(statements, depth):
    statements = sorted(statements, key=lambda pair: not isinstance(pair[0], gp.Equation))
    for heading, group in groupby(statements, key=lambda pair: _heading(pair[0])):
        if heading:
            yield from _declarations(heading, [node for node, _ in group])
        else:
            for _, text in group:
                yield from _lines(text, _INDENT * depth)


def _signature(symbol):
    return f"{symbol.name}({','.join(symbol.domain_names)})" if symbol.dimension else symbol.name


def _declarations(heading, symbols):
    if heading == "Equation":
        return list(_lines(f"Equation {','.join(map(_signature, symbols))};", ""))
    lines = ",\n".join(f'{_INDENT}{_signature(symbol):<12} "{symbol.description}"' for symbol in symbols)
    return [heading, f"{lines};"]


def _load(symbol):
    return f"{_INDENT}{_signature(symbol)} = {symbol.name}{BY_PERIOD}(p,{','.join(symbol.domain_names)});"


def _lines(text, margin):
    """gamspy's text, with only its blanks changed. No line starts in column 1 with a character that GAMS acts on."""
    text = " ".join(text.replace(",", ", ").split()).replace(" $ (", "$(")
    text = re.sub(r"\((?:[a-z], )+[a-z](?: \+ 1)?\)", lambda indices: indices[0].replace(", ", ","), text)
    text, depth = margin + text, 0
    while len(text) > _WIDTH:
        blanks = [blank.start() for blank in _BREAK.finditer(text, _WIDTH // 5, _WIDTH)]
        place = text.find(" .. ") + 3 if " .. " in text else min(blanks, key=lambda at: _awkwardness(text, at))
        depth += _depth(text[:place])
        yield text[:place]
        text = margin + _INDENT * (1 + (depth > 0)) + text[place + 1 :]
    yield text


def _awkwardness(text, place):
    """A line is best broken outside brackets, then between terms, then late."""
    return _depth(text[:place]), text[place + 1] in "*/", -place


def _depth(text):
    return text.count("(") - text.count(")")


def write_examples(directory):
    return sorted({path for n in EXAMPLES for path in export.export_case(example_case(n), directory)})


if __name__ == "__main__":
    PACKAGED.write_text(model_text(), encoding="utf-8", newline="\n")
    print(PACKAGED, *write_examples(GMS), sep="\n")
