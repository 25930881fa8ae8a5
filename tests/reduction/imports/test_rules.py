"""One set of rules in each program's layout."""

import pytest
import symengine as se
from reduction.families import coefficients, family, spec_of

from tayint_gen.errors import InputError
from tayint_gen.reduction.imports import read_rules, reduce_with_table, request

BUBBLE = family(["k^2 - a", "(k+p)^2 - a"], "sa")

# (4a - s) I(2,1) = (d - 3) I(1,1) - I(2,0), and I(2,0) = (d - 2)/(2a) I(1,0).
EXPECTED = {
    ((1, 1), 4): "(1 - 2*eps)/(4*a - s)",
    ((1, 0), 4): "(eps - 1)/(a*(4*a - s))",
}

KIRA = """\
{
bub[0,-1] ->
 + 0
,
bub[2,1] ->
 + bub[1,1]*((-d+3)/(s-4*a))
 + bub[1,0]*((d-2)/((2*a)*s-8*a^2))
}
"""

LAYOUTS = {
    "kira2math": KIRA,
    "kira2form": """\
id bub(0,-1) =\x20
 + 0
;

id bub(2,1) =\x20
 + bub(1,1)*(num((-d+3))*den(s-4*a))
 + bub(1,0)*(num(((d)*s-2*s))*den((2*a)*s^2+(-8*a^2)*s))
;
""",
    "form with comments and a chain": """\
* bub(2,1) -> masters
#procedure reduce
id bub(2,1) = rat(d-3,4*a-s)*bub(1,1) - den(4*a-s)*bub(2,0);
.sort
id bub(2,0) = rat(d-2,2*a)*bub(1,0);
#endprocedure
""",
    "reduze mma": """\
{
INT["bub",2,3,3,0,{2,1}] ->
  INT["bub",2,3,2,0,{1,1}] *
   (-(-3+d)*(s-4*a)^(-1)) +
  INT["bub",1,1,1,0,{1,0}] *
   (1/2*(-2+d)*a^(-1)*(s-4*a)^(-1))
}
""",
    "reduze form": """\
id INT(bub,2,3,3,0,[],2,1) =
  + INT(bub,2,3,2,0,[],1,1)
    * (Num(3-d)*Den(s-4*a))
  + INT(bub,1,1,1,0,[],1,0)
    * (Num(d-2)*Den(2*a*s-8*a^2));
""",
    "reduze short": "id INT(bub,2,1) = (INT(bub,1,1)*(d-3) - INT(bub,1,0)*(d-2)/2/a)/(4*a-s);",
    "fire rules": """\
(* Created with the Wolfram Language *)
{G[7, {2, 1}] -> -1/2*((-2 + d)*G[7, {1, 0}])/(a*(4*a - s)) +
   ((-3 + d)*G[7, {1, 1}])/(4*a - \\
s), G[7, {0, 0}] -> 0}
""",
    "fire tables": """\
{
    {
        {3001,
            {
                {3000,"(-d+3)/(s-4a)"},
                {2000,"(d-2)/((2a)s-8a^2)"}
            }
        },
        {1000,
            {
            }
        },
        {3000,{{3000,"1"}}}
    },
    {
        {3001,{7,{2,1}}},
        {3000,{7,{1,1}}},
        {2000,{7,{1,0}}},
        {1000,{7,{0,0}}}
    }
}
""",
}


def assert_expected(path):
    found = coefficients(reduce_with_table(spec_of(BUBBLE, 2, 1), read_rules([path])))
    assert found.keys() == EXPECTED.keys()
    for key, text in EXPECTED.items():
        top, _ = (found[key] - se.sympify(text)).as_numer_denom()
        assert top.expand() == 0


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(write, layout):
    assert_expected(write(LAYOUTS[layout]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("layout", ["fire rules", "form with comments and a chain"])
def test_files_saved_on_windows(write, layout, encoding):
    assert_expected(write(LAYOUTS[layout].replace("\n", "\r\n"), encoding=encoding))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_file_that_is_cut_short_is_refused(write, layout):
    text = LAYOUTS[layout]
    end = (
        text.rindex("a") if "tables" in layout else text.rindex("1,0" if "1,0" in text else "1, 1")
    )
    with pytest.raises(InputError, match="table.m"):
        read_rules([write(text[:end])])


def test_several_files_and_families(write):
    paths = [write(KIRA), write("{tad[2] -> tad[1]*(d-2)/(2*a), bub[3,-1] -> 0}", "more.m")]
    assert set(read_rules(paths, "bub").sides) == {(0, -1), (2, 1), (3, -1)}
    with pytest.raises(InputError, match="several families. Give --family one of bub, tad"):
        read_rules(paths)
    with pytest.raises(InputError, match="no rule is for the family 'box'"):
        read_rules(paths, "box")


def test_other_files_are_refused(write, tmp_path):
    with pytest.raises(InputError, match="found no rule"):
        read_rules([write("bub[1,1]\nbub[1,0]\n")])
    with pytest.raises(InputError, match="absent.m: cannot read"):
        read_rules([tmp_path / "absent.m"])


def test_a_fault_names_its_line(write):
    rules = read_rules([write(KIRA.replace("s-4*a", "s-4*mt2"))])
    with pytest.raises(InputError, match=r"table.m:5: unknown symbol 'mt2'"):
        reduce_with_table(spec_of(BUBBLE, 2, 1), rules)


def test_requests():
    assert request("bub", [(2, 1), (0, -1)]) == "bub[2,1]\nbub[0,-1]\n"
    assert request("7", [(2, 1), (0, -1)]) == "{{7,{2,1}},\n{7,{0,-1}}}\n"
