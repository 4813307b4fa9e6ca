"""Kinds of text that we know by sight but do not read, and what to do with each."""

import re

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.tables.pairs import names_ends

SAVE = "save its links as a CSV table, with the columns source and target"
EXPORT = "export it as GraphML, or as a CSV table of links"
_FETCH = "download the file itself"

_KINDS = [
    (r"\A\s*<(!doctype html|(html|head|body|div|table|meta)\b.*[<=]|html>$)", "a web page", _FETCH),
    (r"\Aversion https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    (r"\A(404: |404 |403 )(not found|forbidden)\s*\Z", "a failed download", _FETCH),
    (r"\A(%PDF-\d|%!PS|\{\\rtf)", "a document", SAVE),
    (r"\A\s*<[\w:]++(>(\n\s*)?<|\s++[\w:]++=[\"'])", "XML of a kind that we do not read", EXPORT),
    (r'\A\s*\[\s*(\{\s*"|\[\s*["\d].*,)', "a JSON list", f"save it as node-link JSON, or {SAVE}"),
    (r"^ *- +endpoints:|^topology: *$", "a containerlab topology in YAML", SAVE),
    (r"^\[(JUNCTIONS|PIPES|CONDUITS)\] *$", "an EPANET or SWMM model", f"{SAVE} (pumps too)"),
    (r"^ *(mpc\.\w+ *=|function +mpc\b)", "a MATPOWER case", "save mpc.branch as a CSV table"),
    (r"END OF \w+ DATA|^BUS DATA FOLLOWS", "a power flow case (PSS/E or IEEE)", SAVE),
    (r"^(new|edit) +(line|circuit)\.\S+ ", "an OpenDSS model", SAVE),
    (r"^-?\d+ +@\S+ .*\(\d+\).*->", "a Rocketfuel map", "use its weights.intra file"),
    (r"^<(NUMBER OF \w+|END OF METADATA)>", "a TNTP road network", SAVE),
    (r"\Anodedef>", "GDF", EXPORT),
    (r"\A\s*dl[\s,]+n\s*=", "UCINET DL", "export it as Pajek"),
    (r"^LEDA\.GRAPH *$", "a LEDA graph", EXPORT),
    (r"\A\(tlp ", "a Tulip graph", EXPORT),
    (r"\A(>>(graph|sparse)6<<|[?-~]*[?@^_`{|}~][?-~]*\s*\Z)", "graph6", EXPORT),
    (r"^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION", "a TSPLIB instance", SAVE),
    (r"\A33D32945 STP|^SECTION Graph *$", "a SteinLib instance", SAVE),
    (r"\A\s*((graph|flowchart) (TD|TB|LR|RL)\b.*\n.*--|@startuml)", "a diagram's source", SAVE),
    (r"^interface \S+\n +\w|^set interfaces \S+ ", "a router's configuration", SAVE),
    (
        r"^(from [\w.]+ import \w|def \w+\(.*:$|#include *<|#!/(usr/)?bin/(ba)?sh)",
        "a program",
        SAVE,
    ),
    (r"\A(\d++( [^\n#]*+)?\n)++#\n\d+ \d", "Trivial Graph Format", EXPORT),
    (r"\A(#.*+\n)*+\S++ \d++\n\S++ \{", "a multiline adjacency list", EXPORT),
    (r"\A\s*+\[?\([^(),\n]++,[^(),\n]++\)(,|$| \()", "Python's tuples", SAVE),
    (r"\A(\d{4}-\d\d-\d\d[ T]\d\d:\d\d\S*+ .*+\n){2}", "a log", SAVE),
    (r"\A([#;\[].*+\n|\n)*+[\w.-]++ = ", "a file of settings", SAVE),
    (r"\A([\w-]++: \S++\n){2,}+\Z", "YAML", SAVE),
    (r"\A(---\n|#.*+\n|\n)*+([\w-]++:( .*+)?\n)*?[\w-]++: *\n *(- | [\w-]+:)", "YAML", SAVE),
]


def refusal(kind: str, advice: str, line: int | None = None) -> InputError:
    """The error for text that looks like something else."""
    where = f"line {line}: " if line else ""
    return InputError(f"{where}this looks like {kind}, not like a list of links; {advice}")


def require_no_other_format(text: str) -> None:
    """Refuse the formats that we know but do not read."""
    head = re.sub(r"\r\n?", "\n", text[:50_000])
    if names_ends(re.split(r"[,;|\t]", head.partition("\n")[0])):
        return
    controls = r"[\x01-\x08\x0e-\x19].{0,200}[\x01-\x08\x0e-\x19]\S{0,9}[\x01-\x08]"
    # Our own edge lists have two names on each line, and a name may hold any character.
    if re.search(controls, head) and not re.fullmatch(r"(\S++ \S++\n)++", text):
        raise refusal("binary data", EXPORT)
    for pattern, kind, advice in _KINDS:
        if re.search(pattern, head, re.MULTILINE | re.IGNORECASE):
            raise refusal(kind, advice)
