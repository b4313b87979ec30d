"""Small valid inputs for each parser, from which the fuzzer starts."""

GRAPHS = {
    "pace": [
        b"c path\np tw 4 3\n1 2\n2 3\n3 4\n",
        b"p edge 3 2\nn 1 5\ne 1 2 7\na 2 3 1.5\n",
        b"p min 2 1\nd 2 L2\nv 1 2\nx A 1\nn 1 4\na 2 1 0 9 3\n",
    ],
    "steinlib": [
        b"33D32945 STP\nSECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 1\nEND\nSECTION Terminals\nTerminals 2\n"
        b"T 1\nTP 3 4\nRoot 2\nEND\nSECTION Coordinates\nDD 1 2 3\nEND\n"
        b"SECTION Tree Decomposition\ns td 1 3 3\nb 1 1 2 3\nEND\nEOF\n"
    ],
    "table": [
        b"# Directed graph\n# FromNodeId\tToNodeId\n10\t200\n200\t3000\n3000\t12345678\n12345678\t10\n",
        b"(0, 1) b {'weight': np.float64(2.5), 'k': [1, None]}\nb c {}\nc -- d {'w': 3}\n",
        b'Roads\n\nsource,target,weight,note\n,,km\n"a, b",c,1.5,"x\ny"\nc,d,"1,234",\n#N/A,d\n',
        b"sep=;\nid;Von;Nach;Cost\n1;K\xc3\xb6ln;Ulm;1.234,5\n2;Ulm;Bonn;7\n",
        b"4 3\n1 2 0.5\n2 3 n/a\n3 4\n",
        b"town,neighbour\na,b\nb,c\n",
        b"5 3\n1 2 7\n2 3 1\n3 1 2\n",
        b"source,target,Id,Type\na,b,0,Directed\na,b,0,Undirected\nb,b,x,Directed\n",
    ],
    "matrix": [
        b"Title\n;p;q;r\np;0;1,5;x\nq;1,5;0;inf\nr;;2;0\n",
        b"3\n0 1 1\n1 0 0\n1 0 0\n",
        b"011\n100\n100\n",
    ],
    "adjlist": [
        b"# c\n1 2 3\n2 1 3 4\n3 1 2\n4 2\n5\n",
        b'a: b, "c d"\nb: [a]\n"c d":\n',
        b"1\t2,3\n2\t1\n3\t1\n",
    ],
    "metis": [b"% c\n4 2 11 2\n5 6 2 9\n1 1 1 9 4 3\n7 0\n2 2 2 3\n", b"4 4\n2 3 4\n1 3\n1 2\n1\n"],
    "sif": [b"a\tpp\tb\tc d\na\tpd\tb\ne\n"],
    "pajek": [
        b'*Network n\n*Vertices 3 1\n1 "a b" 0.1 0.2 box ic Red\n2 c\n*Arcs :1 "r"\n1 2 1.5 c Blue\n*Edgeslist\n'
        b"1 2 3\n*Matrix\n0 1\n*Partition p\n*Vertices 3\n1\n2\n1\n"
    ],
    "gexf": [
        b'<gexf xmlns:v="v"><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="k" '
        b'type="double"><default>1</default></attribute></attributes><nodes><node id="a" label="A"><v:position '
        b'x="1"/></node><node id="b"/></nodes><edges><edge id="0" source="a" target="b" type="mutual" weight="2">'
        b'<attvalues><attvalue for="0" value="NaN"/></attvalues></edge></edges></graph></gexf>'
    ],
    "cyjs": [
        b'{"elements": {"nodes": [{"data": {"id": "1", "SUID": 1, "name": "a"}, "position": {"x": 1}}, '
        b'{"data": {"id": "2"}}], "edges": [{"data": {"id": "e", "source": "1", "target": "2"}}]}}',
        b'{"multigraph": false, "nodes": [{"id": 1}, {"id": 2}], "adjacency": [[{"id": 2}], [{"id": 1}]]}',
    ],
    "graph6": [b">>graph6<<Bw\nI~~}vPlr_\n:Fa@x^\n&Aw\n:~?@?_?\n"],
    "graphml": [
        b'<?xml version="1.0" encoding="latin-1"?><graphml><key id="w" for="edge" attr.name="weight" '
        b'attr.type="boolean"><default>1</default></key><graph edgedefault="directed"><node id="n0">'
        b'<data key="name">a&amp;</data></node><node id="n1"/><edge source="n0" target="n1"><data key="w">2'
        b"</data></edge></graph></graphml>",
        b'<graphml xmlns:y="y"><key id="d" for="node" yfiles.type="g"/><graph><node id="n0"><data key="d"><y:Geometry '
        b'x="1"/><y:NodeLabel>a<y:M/></y:NodeLabel></data></node>'
        b'<edge id="1" source="n0" target="n0"/></graph></graphml>',
    ],
    "gml": [
        b'Creator "x"\ngraph [ directed 1 node [ id 0 label "a&#38;" g [ x 1.5 ] ] node [ id 1 label "b" ]\n'
        b"# remark\nedge [ source 0 target 1 weight -2 ] ]"
    ],
    "dot": [
        b'/* c */ strict digraph "g" { charset=latin1; node [k=1]; a:p -> "b\\"" + "c" -> {d, e} [w=-.5, x];\n'
        b"subgraph s { edge [w=2] <f<i>> -> a } // end\n}"
    ],
    "mtx": [
        b"%%MatrixMarket matrix coordinate real general\n% c\n3 3 2\n1 2 1.5\n3 2 4\n",
        b"%%MatrixMarket matrix array integer symmetric\n2 2\n0\n3\n0\n",
    ],
    "json": [
        b'{"directed": true, "nodes": [{"id": [0, 1], "data": {"x": 1}}, {"name": "b"}, 3],'
        b' "links": [{"source": [0, 1], "target": "b", "weight": NaN}, ["b", 3, 2.5]]}'
    ],
    "leda": [b"LEDA.GRAPH\nstring\nint\n-1\n# c\n2\n|{T,U}|\n|{}|\n1\n1 2 0 |{5}|\n"],
}

SHEETS = [
    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData><row r="1">'
    b'<c r="A1" t="inlineStr"><is><t>a</t></is></c><c r="B1"><v>2</v></c><c r="C1"><v>1.5</v></c></row>'
    b'<row r="3"><c r="A3"><v>2</v></c><c r="B3" t="b"><v>1</v></c></row></sheetData></worksheet>'
]

VERTEX_TABLES = [
    b"Towns\nid;cost;open\n-;kg;-\n1;2,5;x\n2;1.000;\n9;3;no\n",
    b"a 1\nb 2\nz 3\n",
    b"vertex\n1\n3\n",
]

DECOMPOSITIONS = [b"c of a path\ns td 3 2 4\nb 1 1 2\nb 2 2 3\nb 3 3 4\n1 2\n2 3\n"]

QUERIES = [
    b"def near(u, v) := u = v or adj(u, v); # c\ngiven T: vertices. find X, F: edges.\n"
    b"connected(X, F) and forall v in T. exists u in X. near(u, v)",
    "find A, B. partition(A, B) ∧ |A & (V - B)| mod 3 = 1 <-> ¬ ∃ e: edge. ∀ v ∈ ends(E). inc(e, v)".encode(),
    b"find s, t, F subset E. reach(s, t, F) -> acyclic(F) and deg(s, F) <= 2 or s != t or s notin V",
]

SEQUOIA = [
    b"-- c\nsees(p, q, D) := adj(p, q) & q in D;\nf(D, V) := All p ~Ex q (p notin V => sees(p, q, D) <=> p ~= q | 1)",
    b"m(M, Vertex, Edge, x) := All e (e in M => e in Edge and !(e = x) or Ex R (x in R))",
]
