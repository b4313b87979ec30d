"""Formats in which people keep graphs and which are not read. Many would pass for a table of edges."""

from __future__ import annotations

import re

from .source import Source

_CONVERT = "convert it to GraphML or to a table of edges"
_HYPERGRAPH = "a hypergraph in hMETIS's format"
_RDF = "RDF (Turtle or N-Triples)"

# What a file is, if its first line that is no comment starts so. No such line is a likely edge or header.
_STARTS = (
    (r"(?i)dl(\s*$|[\s,]+(n[rcm]?\s*[=\s]\s*\d|format))", "UCINET's DL format"),
    (r"(?i)(node|edge)def>", "GUESS's GDF format"),
    (r"(?i)\*(node|tie) (data|properties)", "Netdraw's VNA format"),
    (r"\(tlp\b", "Tulip's TLP format"),
    (r"@(red_|blue_)?nodes\b|@(arcs|edges)\b", "LEMON's LGF format"),
    (r"(?i)@relation\b", "Weka's ARFF format"),
    (r"(?i)@?(prefix|base)\s.*<|(<\w+:[^>\s]*>|_:\w+)\s+<\w+:[^>\s]*>\s.*\.\s*$", _RDF),
    (r"(NAME|TYPE|COMMENT|DIMENSION)\s*:.*(?s:.*)\b(DIMENSION|_SECTION)", "TSPLIB's format"),
    (r"<NUMBER OF \w+>", "a transport network in TNTP format"),
    (r"function\s+(mpc|\[baseMVA)", "a MATPOWER case"),
    (r"(?i)\[(title|junctions|pipes)\]", "an EPANET or SWMM network"),
    (r"(?i)(```mermaid|(graph|flowchart)\s+(TB|TD|BT|LR|RL)\s*(;|$))", "a Mermaid diagram"),
    (r"@startuml", "a PlantUML diagram"),
    (r"(Weighted)?(AdjacencyGraph|EdgeArray)\s*$", "the format of Ligra and PBBS"),
    (r"\* GraphBase graph", "the Stanford GraphBase's format"),
    (
        r"s (td|htd) \d+ \d+ \d+",
        "a tree decomposition; such a file goes after the graph, or in --decomposition",
    ),
    (r"(\$=?\d\s+)?n\s*=\s*\d+\s+(\$\s*=?\s*\d\s+)?d?\s*g\b", "input for nauty's dreadnaut"),
    (r"Graph \d+, order \d+\.", "the output of nauty's showg; pass the graph6 file itself"),
    (r"t # -?\d+\s*$|t \d+ \d+\s*\nv \d+", "gSpan's format"),
    (r"\(+[\w.' -]*(:[-\d.eE]+)?,[^\n;]*\)[\w.:]*;\s*\Z|#NEXUS", "a tree in Newick or Nexus format"),
    (r"(ply\s*\nformat |OFF\s*\n\s*\d+ \d+ \d+)", "a polygon mesh"),
    (r"(?i)(create\s*\(|create table |insert into )", "a script for a database"),
    (r"(---\s*\n|!!python/|(nodes|edges|graph):\s*\n\s*(- |\w+:))", "YAML"),
    (r"\\(begin\{tikzpicture|documentclass)", "LaTeX"),
    (r"Graph\[\{|\{\s*\w+\s*(<->|\\\[(Und|D)irectedEdge\])", "Mathematica's notation"),
    (r"0\s*\n\d+\s+\d+\s*\n[01]\s+[01]{3}\s*$", "Scotch's format"),
    (
        r".*\n(\s+\d+){4,5}\s*\n[RCPIrcpi][SUHZRsuhzr][AEae]\s+\d+\s+\d+",
        "a Harwell-Boeing or Rutherford-Boeing matrix",
    ),
    (r"(.*\n){0,3}[ \d]{6}.*V[23]000\s*$", "a molecule in MDL's format"),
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
    head = source.data[:_HEAD]
    # An edge list starts with digits, and must not pay for compiling the patterns.
    if not what and not re.match(rb"(\s*[#%].*\n)*(\s*\d+[\s,]+\d.*\n){3}", head):
        text = re.sub(r"\A(\s*(#(?!NEXUS)|%|c ).*\n)*\s*", "", head.decode(errors="replace"))
        what = next((name for start, name in _STARTS if _starts(text, start)), None)
    what = what or _by_hash_lines(source.data[: 2**20])
    if what:
        name, _, advice = what.partition("; ")
        raise source.error(
            f"this is {name}, which is not read as a graph; {advice or _CONVERT}. "
            "If it is a table of edges after all, pass --format edgelist"
        )


def _starts(text: str, pattern: str) -> bool:
    return bool(re.match(pattern, text, re.MULTILINE))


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
