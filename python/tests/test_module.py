"""The module's own objects, beside the command that the same wheel installs."""

import itertools
import json
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import substfig
from substfig import Automaton, Substitution

FIBONACCI = "a->ab,b->a"
COMMAND = Path(sys.executable).with_name("substfig")


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, check=True).stdout


@pytest.mark.parametrize(
    "rules",
    [
        FIBONACCI,
        "a -> ab\nb -> a",
        {"a": "ab", "b": "a"},
        {"a": ("a", "b"), "b": ["a"]},
        {"rules": FIBONACCI},
        ["a->ab", "b->a"],
    ],
)
def test_rules_come_in_many_forms(rules):
    fibonacci = Substitution(rules)
    assert fibonacci.rules == {"a": ["a", "b"], "b": ["a"]}
    assert repr(fibonacci) == "<substfig.Substitution a->ab, b->a>"


def test_rules_can_have_numbers_a_start_an_output_and_a_file():
    assert Substitution({0: [0, 10], 10: [0]}).fixed_point(5) == ["0", "10", "0", "0", "10"]
    coded = Substitution("0->01,1->10", start=1, output={0: "x", 1: "y"})
    assert (coded.word(2), coded.sequence(4)) == (list("1001"), list("yxxy"))
    assert Substitution(coded, start=0).sequence(4) == list("xyyx")
    Path("rules.txt").write_text(FIBONACCI)
    assert Substitution("rules.txt").word(3) == Substitution(Path("rules.txt")).word(3) == list("abaab")


@pytest.mark.parametrize("extension", ["svg", "pdf", "png", "tex", "dot", "json"])
def test_a_saved_figure_is_the_commands(extension):
    Substitution(FIBONACCI).save(f"own.{extension}")
    substfig.figure({"tree": Substitution(FIBONACCI), "depth": 2}).save(Path("deep/tree").with_suffix(f".{extension}"))
    assert Path(f"own.{extension}").read_bytes() == command("draw", FIBONACCI, "-f", extension, "-o", "-")
    Path("spec.yaml").write_text(f"figures: {{figure: {{tree: '{FIBONACCI}', depth: 2}}}}")
    assert Path(f"deep/tree.{extension}").read_bytes() == command("draw", "spec.yaml", "-f", extension, "-o", "-")


def test_options_reach_the_file():
    drawn = substfig.figure({"text": r"$\N$"}, macros={"N": r"\mathbb{N}"})
    assert drawn.render("png", size=(320, 200))[16:24] == (320).to_bytes(4, "big") + (200).to_bytes(4, "big")
    assert int.from_bytes(drawn.render("png", dpi=720)[16:20], "big") == pytest.approx(10 * drawn.size[0], abs=2)
    assert b"#FFFFFF" in drawn.render("svg").upper()
    assert b"#FFFFFF" not in drawn.render("svg", transparent=True).upper()
    assert "a:" in substfig.figure({"automaton": FIBONACCI}).pins()


def test_save_keeps_what_a_person_wrote():
    Path("paper.tex").write_text("mine")
    with pytest.raises(substfig.Error, match="not written by substfig"):
        Substitution(FIBONACCI).save("paper.tex")
    assert Path("paper.tex").read_text() == "mine"
    Substitution(FIBONACCI).save("paper.tex", force=True)
    assert "tikzpicture" in Path("paper.tex").read_text()


def test_tikz_that_is_too_large_gets_its_pdf():
    with pytest.warns(substfig.Note, match="too large for TikZ"):
        substfig.figure({"tiling": {0: ["01", "10"], 1: ["10", "01"]}, "depth": 8}).save("large.tex")
    assert Path("large.pdf").read_bytes().startswith(b"%PDF")


def test_pictures_in_a_notebook_have_no_ids_to_share_and_all_their_glyphs():
    fibonacci = Substitution(FIBONACCI)
    for shown in [fibonacci, fibonacci.reverse(), substfig.figure({"fractal": "1->12,2->13,3->1", "letters": True})]:
        elements = list(ElementTree.fromstring(shown._repr_svg_()).iter())
        shown.save("saved.svg")
        assert not any("id" in element.attrib or element.tag.endswith("use") for element in elements)
        glyphs = [element for element in elements if element.tag.endswith("path") and "transform" in element.attrib]
        assert len(glyphs) == Path("saved.svg").read_text().count("<use") > 0


def test_constructions_are_those_of_the_spec():
    fibonacci, thue_morse = Substitution(FIBONACCI), Substitution("0->01,1->10")
    assert fibonacci.power(2).rules == fibonacci.compose(FIBONACCI).rules == {"a": list("aba"), "b": list("ab")}
    assert fibonacci.compose({"a": "b", "b": "a"}).rules == {"a": ["a"], "b": ["a", "b"]}
    assert fibonacci.product(thue_morse, project=2).output([1, 0, 0]) == "1"
    assert (fibonacci.output("001"), fibonacci.reverse().output("100"), fibonacci.output("11")) == ("b", "b", None)
    assert {own.input for own in fibonacci.prefixes().transitions} == {"ε", "a"}
    assert ("a", "(a,b,ε)", None, "b") in fibonacci.prefix_suffix().transitions
    sparse = Automaton.from_regex("(0+10)*(ε+1)")
    assert [len(own.states) for own in (sparse, sparse.complete(), sparse.complete().trim())] == [2, 3, 2]
    assert len(sparse.mirror().initial_states) == 2
    assert len(sparse.mirror().determinize().minimize().final_states) == 2


def test_an_automaton_comes_from_a_file_its_text_or_a_dict():
    text = "msd_2\n\n0 0\n0 -> 0\n1 -> 1\n\n1 1\n0 -> 1\n1 -> 0\n"
    Path("tm.txt").write_text(text)
    written = {"transitions": [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)], "final": {1}}
    for made in [Automaton(written), *(Automaton(own, acceptor=True) for own in [text, "tm.txt", Path("tm.txt")])]:
        assert (made.final_states, made.transitions) == (["1"], Automaton(written).transitions)
    assert Automaton(written, initial=1, reads="lsd").info()["reads"] == "lsd"
    assert Automaton("tm.txt", initial=1).initial_states == ["1"]


def texts_for_large_numbers(value, printed):
    if isinstance(value, dict):
        return {key: texts_for_large_numbers(own, printed[key]) for key, own in value.items()}
    if isinstance(value, list):
        return [texts_for_large_numbers(*pair) for pair in zip(value, printed)]
    return str(value) if isinstance(printed, str) else value


def digit_texts(value):
    if isinstance(value, (dict, list)):
        return [text for own in (value.values() if isinstance(value, dict) else value) for text in digit_texts(own)]
    return [value] if isinstance(value, str) and value.lstrip("-").isdigit() else []


@pytest.mark.parametrize("rules", ["a->aab,b->c,c->aac", "a->ab,b->aa", "a->ab,b->aaa"])
def test_info_and_expand_are_the_commands_with_ints(rules):
    info, printed = substfig.info(rules, 7), json.loads(command("info", rules, "--terms", "7", "--json"))
    assert texts_for_large_numbers(info, printed) == printed
    assert digit_texts({**info, "language": None, "regex": None}) == []
    expansions, printed = substfig.expand(rules, range(30)), json.loads(command("expand", rules, "0..29", "--json"))
    assert texts_for_large_numbers(expansions, printed) == printed
    assert digit_texts(expansions) == []


def test_integers_have_any_size():
    fibonacci, number = Substitution(FIBONACCI), 10**5000 + 1
    expansion = fibonacci.expand(number)
    assert expansion["number"] == expansion["value"] == fibonacci.value(expansion["word"]) == number
    assert fibonacci.info(100)["basis"][99] == 573147844013817084101
    assert (fibonacci.value([]), Substitution({"a": "a" * 12}).value([11])) == (0, 11)


def test_letters_that_look_like_keys_of_a_report_stay_letters():
    info = Substitution({"value": ["value", "1"], "1": ["value"]}).info(2)
    assert (info["positions"], info["alphabet"]) == ({"value": [0, 2, 3], "1": [1]}, ["value", "1"])


def test_build_takes_a_path_or_a_dict_with_objects():
    spec = {
        "substitutions": {"fib": {"a": "ab", "b": "a"}},
        "figures": {"f": {"automaton": "fib", "show": {"rules": None}}},
    }
    Path("figures.yaml").write_text("substitutions: {fib: {a: ab, b: a}}\nfigures: {f: {automaton: fib, show: rules}}")
    command("build", "-o", "expected", "--theme", "dark")
    expected = {path.name: path.read_bytes() for path in Path("expected").iterdir()}
    with_object = {**spec, "substitutions": {"fib": Substitution(FIBONACCI)}}
    for source, folder in [("figures.yaml", None), (spec, "dict"), (with_object, Path("object"))]:
        paths = substfig.build(source, folder, theme="dark")
        assert {path.name: path.read_bytes() for path in paths} == expected
        assert {path.parent for path in paths} == {Path(folder or "out/figures")}
    assert substfig.build(spec, "dict", theme="dark", check=True)
    with pytest.raises(substfig.Error, match="stale|differ|flags"):
        substfig.build(spec, "dict", check=True)
    assert Path("some/f.png") not in substfig.build(spec, "some", formats="svg,pdf", only="f")


def test_an_error_keeps_its_hint_and_its_place():
    with pytest.raises(ValueError, match="did you mean `depth`") as caught:
        substfig.figure({"tree": FIBONACCI, "dept": 3, "nubmers": True})
    assert '"dept": 3' in str(caught.value)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.hint, len(error.diagnostics)) == (substfig.Error, "did you mean `depth`?", 2)
    Path("bad.yaml").write_text("figures:\n  f: {tree: fib}")
    with pytest.raises(substfig.Error) as caught:
        substfig.build("bad.yaml")
    assert caught.value.diagnostics[0].place == ("bad.yaml", 2, 13)


def nested_in_itself():
    panel = {}
    panel["automaton"] = panel
    return panel


FIB = Substitution(FIBONACCI)
BAD_CALLS = {
    "has no rule": lambda: Substitution("a->ab"),
    "found `int`": lambda: Substitution(42),
    "found `NoneType`": lambda: substfig.figure({"tree": [None]}),
    "found `bytes`": lambda: Automaton(b"a->a"),
    "not valid Unicode": lambda: Substitution("a->\ud800"),
    "duplicate": lambda: Substitution({1: [1], "1": [1, 1]}),
    "nested too deeply": lambda: substfig.figure(nested_in_itself()),
    "a finite part": lambda: FIB.output(itertools.count()),
    "`NaN`|`nan`": lambda: substfig.figure({"curve": FIB, "angle": float("nan")}),
    "`0.5`": lambda: substfig.figure({"tree": FIB, "depth": Fraction(1, 2)}),
    "is negative": lambda: FIB.expand(-1),
    "found `float`": lambda: FIB.expand(1.5),
    "found `str`": lambda: FIB.expand("41"),
    "100000 digits": lambda: FIB.expand(1 << 10**7),
    "out of range": lambda: FIB.info(0),
    "from 0 to": lambda: FIB.word(10**30),
    "max-word-length": lambda: FIB.word(100),
    "max-states": lambda: Substitution(FIBONACCI, limits={"max_states": 2}).product("a->ab,b->ba"),
    "did you mean `max-states`": lambda: Substitution(FIBONACCI, limits={"max-state": 2}),
    "is not known": lambda: FIB.save("fib.gif"),
    "cannot write": lambda: FIB.save("a\0.svg"),
    "unknown format": lambda: substfig.build({"figures": {"f": FIB}}, formats=["gif"]),
    "unknown theme": lambda: substfig.build({"figures": {"f": FIB}}, theme="night"),
    "both `dpi` and `size`": lambda: FIB.save("fib.png", dpi=1, size=(1, 1)),
    "neither a file": lambda: Automaton("missing.dot"),
    "cannot stand here": lambda: substfig.figure({"rows": [[{"automaton": FIB}, "=", FIB]]}),
    "raw string": lambda: substfig.figure({"text": "$\alpha$"}),
    "no glyph": lambda: substfig.figure({"text": "字"}),
    "substitution": lambda: Substitution(FIB.mirror()),
}


@pytest.mark.parametrize("words", BAD_CALLS)
def test_bad_input_raises_the_one_error(words):
    with pytest.raises(substfig.Error, match=words) as caught:
        BAD_CALLS[words]()
    assert caught.value.hint
    assert not list(Path().iterdir())


def test_warnings_are_pythons_and_point_at_the_caller(capfd):
    with pytest.warns(substfig.SubstfigWarning, match="its type will shrink.*hint") as caught:
        drawn = substfig.figure({"tree": FIBONACCI, "max-width": "2cm"})
    assert [(own.filename, own.category) for own in caught] == [(__file__, substfig.SubstfigWarning)]
    drawn.save("only-once.svg")
    with pytest.warns(substfig.Note, match="start"):
        Automaton("digraph {\n a -> b [label=0]\n}")
    assert capfd.readouterr() == ("", "")


def test_the_figures_of_words_take_objects_for_automata():
    fibonacci = Substitution(FIBONACCI)

    def panel(spec):
        return json.loads(substfig.figure(spec).render("json"))["panels"][0]

    plot = panel({"plot": [{"count": fibonacci, "letter": "a"}, {"values": range(3)}], "length": 4})
    assert [series["values"] for series in plot["series"]] == [[0, 1, 1, 2], [0, 1, 2]]
    assert len(panel({"extension-graph": fibonacci, "word": ""})["edges"]) == 3
    assert [state["name"] for state in panel({"tree": {"children": {1: [2, 3]}}})["states"]] == ["1", "2", "3"]
    assert fibonacci.info()["dendric"] is True


def test_each_construction_is_a_method():
    golden = Automaton({"parry": "11"})
    assert len(golden.adder().states) == 16
    assert golden.adder().exists(2).transitions == golden.adder().exists(track=2).transitions
    assert golden.normalizer([0, 1]).output([(0, 1), (1, 0), (1, 0)]) is not None
    assert golden.union(golden.complement()).output("0110") is not None
    assert "exponent" in Automaton.power.__doc__
    with pytest.raises(TypeError):
        golden.mirror(2)
