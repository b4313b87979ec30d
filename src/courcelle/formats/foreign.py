"""Formats in which people keep graphs and which are not read. Many would pass for a table of edges."""

from __future__ import annotations

import re
from itertools import dropwhile

from .source import Source

_CONVERT = "convert it to GraphML or to a table of edges"
_HYPERGRAPH = "a hypergraph in hMETIS's format"
_RDF = "RDF (Turtle or N-Triples)"

# A clue that the start of a file must hold, in lower case; how its first line that is no comment then starts;
# and what it is. The clue spares a table of edges the time that compiling the patterns takes.
_STARTS = (
    ("dl", r"(?i)dl(\s*$|[\s,]+(n[rcm]?\s*[=\s]\s*\d|format))", "UCINET's DL format"),
    ("def>", r"(?i)(node|edge)def>", "GUESS's GDF format"),
    ("*", r"(?i)\*(node|tie) (data|properties)", "Netdraw's VNA format"),
    ("(tlp", r"\(tlp\b", "Tulip's TLP format"),
    ("@", r"@(red_|blue_)?nodes\s*$|@(arcs|edges)\s*$", "LEMON's LGF format"),
    ("@relation", r"(?i)@relation\s", "Weka's ARFF format"),
    (">", r"(?i)@?(prefix|base)\s.*<|(<\w+:[^>\s]*>|_:\w+)\s+<\w+:[^>\s]*>\s.*\.\s*$", _RDF),
    ("dimension", r"(NAME|TYPE|COMMENT|DIMENSION)\s*:", "TSPLIB's format"),
    ("<number", r"<NUMBER OF \w+>", "a transport network in TNTP format"),
    ("function", r"function\s+(mpc|\[baseMVA)", "a MATPOWER case"),
    ("[", r"(?i)\[(title|junctions|pipes)\]", "an EPANET or SWMM network"),
    ("--", r"(?i)```mermaid|(graph|flowchart)\s+(TB|TD|BT|LR|RL)\s*(;|$)", "a Mermaid diagram"),
    ("@startuml", r"@startuml", "a PlantUML diagram"),
    ("adjacencygraph", r"(Weighted)?AdjacencyGraph\s*$", "the format of Ligra and PBBS"),
    ("graphbase", r"\* GraphBase graph", "the Stanford GraphBase's format"),
    ("td ", r"s h?td \d+ \d+ \d+", "a tree decomposition; such a file goes in --decomposition"),
    ("=", r"(\$=?\d\s+)?n\s*=\s*\d+\s+(\$\s*=?\s*\d\s+)?d?\s*g\b", "input for nauty's dreadnaut"),
    (", order", r"Graph \d+, order \d+\.", "the output of nauty's showg; pass the graph6 file itself"),
    ("\nv ", r"t # -?\d+\s*$|t \d+ \d+\s*\nv \d+", "gSpan's format"),
    (";\n", r"\(+[\w.' -]*(:[-\d.eE]+)?,[^\n;]*\)[\w.:]*;\s*\Z|#NEXUS", "a tree in Newick or Nexus format"),
    ("ply\n", r"ply\nformat ", "a polygon mesh"),
    ("off\n", r"OFF\s+\d+ \d+ \d+", "a polygon mesh"),
    ("create", r"(?i)create\s*\(|create table ", "a script for a database"),
    (":\n", r"---\s*\n|!!python/|(nodes|edges|graph):\s*\n\s*(- |\w+:)", "YAML"),
    ("\\", r"\\(begin\{tikzpicture|documentclass)", "LaTeX"),
    ("{", r"Graph\[\{|\{\s*\w+\s*(<->|\\\[(Und|D)irectedEdge\])", "Mathematica's notation"),
    ("000\n", r"0\s*\n\d+\s+\d+\s*\n[01]\s+[01]{3}\s*$", "Scotch's format"),
    ("(", r".*\n( +\d+){4,5} *\n(?i:[RCPI][SUHZR][AE]) +\d+ +\d+", "a Harwell-Boeing matrix"),
    ("000\n", r"(.*\n){0,3}[ \d]{6}.*V[23]000\s*$", "a molecule in MDL's format"),
)
_SUFFIXES = {
    ".dl": "UCINET's DL format",
    ".hgr": _HYPERGRAPH,
    ".lad": "the LAD format",
    ".lgl": "the LGL format",
    ".nnf": "Cytoscape's nested network format",
    ".obj": "a polygon mesh",
    ".smi": "SMILES",
    ".tgf": "the Trivial Graph Format",
    ".ttl": _RDF,
    ".yaml": "YAML",
    ".yml": "YAML",
}
_HEAD = 2**12


def refuse(source: Source, suffix: str) -> None:
    """Raise if a file that no reader has claimed is in a format that can be named."""
    what = _SUFFIXES.get(suffix)
    lines = source.data[:_HEAD].decode(errors="replace").split("\n")
    text = "\n".join(dropwhile(_is_comment, lines)).lstrip() + "\n"
    clues = text[:600].lower()
    what = what or next(
        (name for clue, start, name in _STARTS if clue in clues and re.match(start, text, re.M)), None
    )
    what = what or _by_hash_lines(source.data[: 2**20])
    if what:
        name, _, advice = what.partition("; ")
        raise source.error(
            f"this is {name}, which is not read as a graph; {advice or _CONVERT}. "
            "If it is a table of edges after all, pass --format edgelist"
        )


def _is_comment(line: str) -> bool:
    return not line.strip() or (line.lstrip().startswith(("#", "%", "c ")) and not line.startswith("#NEXUS"))


def _by_hash_lines(head: bytes) -> str | None:
    """In two formats, a line that starts with '#' is no comment."""
    if b"#" not in head:
        return None
    above, mark, below = head.partition(b"\n#\n")
    if mark and b"#" not in above and not below.startswith(b"#"):
        listed = [line.split() for line in above.splitlines() if line.strip()]
        vertices = {words[0] for words in listed}
        ends = {end for line in below.splitlines()[:200] for end in line.split()[:2]}
        if len(vertices) == len(listed) and ends and ends <= vertices:
            return _SUFFIXES[".tgf"]
    lines = [line.split() for line in head[:_HEAD].splitlines() if line.strip()]
    if lines and lines[0][0] == b"#" and all(len(words) <= 2 for words in lines):
        centres = {words[-1] for words in lines if words[0] == b"#"}
        if len(centres) > 1 and not centres.isdisjoint(words[0] for words in lines) and lines[1][0] != b"#":
            return _SUFFIXES[".lgl"]
    return None
