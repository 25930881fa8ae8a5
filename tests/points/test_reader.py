import gzip
import io
import math

import numpy as np
import pytest
from capped import read_capped

from tayint_gen import InputError
from tayint_gen.points import read_points

CLEAN = "s,t\n100,-0.25\n1.5,2\n"
POINTS = [[100, -0.25], [1.5, 2]]


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Return `read(text_or_bytes, ...)`, which reads it from a.csv as one chunk."""
    monkeypatch.chdir(tmp_path)

    def run(content, parameters=("s", "t"), **options):
        (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        with read_points("a.csv", parameters, **options) as points:
            (chunk,) = points
        return chunk

    return run


FILES = {
    "commas": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "   s      t\n  100  -0.25\n  1.5 \t 2  \n",
    "spaces after commas": "s , t \n100, -0.25\n1.5 , 2\n",
    "decimal commas": "s;t\n100;-0,25\n1,500;2\n",
    "decimal commas and tabs": "s\tt\n100\t-0,25\n1,5\t2\n",
    "decimal commas and spaces": "s t\n100 -0,25\n1,5 2\n",
    "decimal commas in quotes": '"s","t"\n"100","-0,25"\n"1,5","2"\n',
    "Fortran": " s t\n 1.0D+02 -2.5D-01\n 0.15d1 2.\n",
    "Unicode minus": CLEAN.replace("-", "−"),
    "other order": "t,s\n-0.25,100\n2,1.5\n",
    "capitals": CLEAN.upper(),
    "exact case wins": "S,s,t\n7,100,-0.25\n7,1.5,2\n",
    "extra columns": 'id,s,note,t,w\n1,100,"a, b",-0.25,3\n2,1.5,,2\n',
    "unnamed index": ",s,t\n0,100,-0.25\n1,1.5,2\n",
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "title": f"Scan, run 3\n\n{CLEAN}",
    "title that names the parameters": f"Scan in s and t\n{CLEAN}",
    "comments": "# s, t in GeV\n% run 3\ns,t\n100,-0.25 # first\n! skipped\n1.5,2\n",
    "header in a comment": "# scan of s t\n# s t\n100 -0.25\n1.5 2\n",
    "spaced comment over commas": "# s t\n100,-0.25\n1.5,2\n",
    "Excel's separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "empty rows": "\ns,t\n\n100,-0.25\n,\n   \n1.5,2\n,,\n\n",
    "units": "s [GeV^2]  t (GeV²)\n100 -0.25\n1.5 2\n",
    "row of units": "s,t\nGeV²,[-]\n100,-0.25\n1.5,2\n",
    "Markdown": "| s | t |\n|---|---|\n| 100 | -0.25 |\n| 1.5 | 2 |\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "joined files": "s,t\n100,-0.25\n\ufefft,s\n2,1.5\n",
    "line break in the first cell": 'note,s,t\n"a\nb",100,-0.25\nc,1.5,2\n',
    "line breaks in the last cell": 's,t,note\n100,-0.25,"a\n\n""b"" c"\n1.5,2,d\n',
    "quotes that never close": 's,t,note\n100,-0.25,"a\n1.5,2,"b\n',
    "inch marks": 'note,s,t\n5",100,-0.25\n7",1.5,2\n',
    "row in a comment": "id,s,t\na,100,-0.25\n#b,7,7\nc,1.5,2\n",
    "no last line end": CLEAN.strip(),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "legacy code page": f"Müller\n{CLEAN}".encode("cp1252"),
}


@pytest.mark.parametrize("name", FILES)
def test_same_points(read, name):
    chunk = read(FILES[name])
    assert (chunk.params.tolist(), chunk.faults) == (POINTS, {})


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,abc", "t: 'abc' is not a finite real number"),
        ("1,", "t: the value is missing"),
        ("nan,1", "s: 'nan' is not"),
        ("#N/A,1", "s: '#N/A' is not"),
        ('"2,500",1', "s: '2,500' is ambiguous"),
        ("1", "the row has 1 cells, and the header 2"),
        ("1,5,2,5", "separate the columns by semicolons"),
        ('"1,2', "the row has 1 cells"),
        pytest.param("1" * 300_000, "over the limit of 100,000 characters", id="long"),
    ],
)
def test_a_bad_row_keeps_its_place_and_the_others(read, row, cause):
    chunk = read(f"s,t\n100,-0.25\n\n{row}\n1.5,2\n")
    assert (chunk.params[::2].tolist(), chunk.lines) == (POINTS, [2, 4, 5])
    assert np.isnan(chunk.params[1]).any()
    assert list(chunk.faults) == [1]
    assert chunk.faults[1].startswith("a.csv:4: ")
    assert cause in chunk.faults[1]


@pytest.mark.parametrize("mark", ["0,5", "0.5;\n1;0,5"])
def test_a_point_among_decimal_commas_is_not_guessed(read, mark):
    assert "ambiguous" in read(f"s;t\n29.929;{mark}\n").faults[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n3,4\n", "a.csv:1: no header .* ambiguous. Put a line such as 's,t'"),
        ("title\ns,tt\n1,2\n", "a.csv:2: the header has no column for t. Is 'tt' meant"),
        ("s,t,s\n1,2,3\n", "a.csv:1: columns 1 and 3 are both named s"),
        ("s [GeV^2],t [TeV^2]\n1,2\n", "a.csv:1: the columns have different units"),
        ("s,t\nGeV^2,MeV^2\n1,2\n", "a.csv:2: the columns have different units"),
        ("s,t\n1,2\ns,w,t\n1,2,3\n", "a.csv:3: a second header has other columns"),
        ("s,t\n", "a.csv:1: no row follows the header"),
        ("", "a.csv: the file holds no points"),
        (b"PK\x03\x04", "a spreadsheet.*Save it as CSV"),
        (gzip.compress(CLEAN.encode(), mtime=0), "compressed with gzip"),
    ],
)
def test_unusable_file(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot read"), read_points(tmp_path / "a.csv", ["s"]):
        pass


def test_parameters_that_differ_in_case(read):
    assert read("M,m\n1,2\n", ("m", "M")).params.tolist() == [[2, 1]]
    with pytest.raises(InputError, match="no column for msq, Msq"):
        read("s,MSQ\n1,2\n", ("s", "msq", "Msq"))


def test_fixed_parameters(read):
    assert read("t\n1,5\n", fixed={"s": 7}).params.tolist() == [[7, 1.5]]
    with pytest.raises(InputError, match="s is both a column and given"):
        read(CLEAN, fixed={"s": 7})


@pytest.mark.parametrize(
    "text",
    ["s,t\n3,1-0.5j\n", "Im(t),s,t_re\n-0.5,3,1\n", "s t\n3 (1.0, -0.5)\n", "s,t,t_im\n3,1,-.5"],
)
def test_complex_parameter(read, text):
    assert read(text, complex_parameters=["t"]).params.tolist() == [[3, 1, -0.5]]


def test_half_a_complex_parameter(read):
    with pytest.raises(InputError, match="both t_re and t_im"):
        read("s,t_re\n1,2\n", complex_parameters=["t"])


def test_standard_input_in_chunks(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    with read_points("-", ["s", "t"]) as points:
        assert [chunk.params.tolist() for chunk in points.chunks(1)] == [[row] for row in POINTS]


def test_a_million_rows_in_constant_memory(tmp_path):
    few, many = tmp_path / "few.csv", tmp_path / "many.csv"
    block = "".join(f"{i},0.5\n" for i in range(10_000))
    few.write_text("s,t\n" + block)
    many.write_text("s,t\n" + block * 100)
    outcomes = read_capped([few, many])
    assert outcomes[many]["rows"] == 10**6
    assert outcomes[many]["sum"] == 100 * (math.comb(10_000, 2) + 5_000)
    assert outcomes[many]["peak"] < outcomes[few]["peak"] + 2**21  # the doubles alone take 2**24


def test_files_that_are_no_tables_are_refused_under_the_caps(tmp_path):
    texts = {
        "one line": "1," * 10**7,
        "wide rows": ("a,b; c\t|" * 12_000 + "\n") * 300,
        "spaces": ("s" + " " * 99_000 + "x\n") * 100,
        "brackets": ("s " + "(" * 99_000 + "\n") * 100,
        "headers": "# s t\n" * 2000,
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    outcomes = read_capped(tmp_path.iterdir())
    assert {path.name for path, outcome in outcomes.items() if "message" in outcome} == set(texts)
