"""One plugin's fault never harms another, and each is reported."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest

import coterie
from coterie import Edges, InputError, Partition, Partitioner, PluginError, Registry
from support import ROOT, graph_of

QUICKSTART = ROOT / "configs/quickstart.yaml"
PAIR = graph_of([("a", "b"), ("b", "c")])
GOOD = """
import coterie

def together(network):
    return [0] * network.size

@coterie.hookimpl
def coterie_partitioners():
    yield coterie.Partitioner(together)
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays out a distribution on the path, as pip would."""
    site = tmp_path / "site"
    site.mkdir()
    monkeypatch.syspath_prepend(site)
    modules = []

    def install(distribution, source, entry=None):
        info = site / f"{distribution}-1.2.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Name: {distribution}\nVersion: 1.2\n")
        (info / "entry_points.txt").write_text(
            f"[coterie]\n{entry or distribution} = {distribution}\n"
        )
        (site / f"{distribution}.py").write_text(textwrap.dedent(source))
        modules.append(distribution)

    yield install
    for module in modules:
        sys.modules.pop(module, None)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("raise ImportError('no libfoo')", "ImportError: no libfoo"),
        ("import sys; sys.exit(3)", "SystemExit"),
        (GOOD + "    raise KeyError('oops')", "KeyError: 'oops'"),
        (GOOD.replace("partitioners()", "partitioners(config)"), "config"),
        (
            GOOD.replace("coterie_partitioners", "coterie_partitioner"),
            "Did you mean 'coterie_partitioners'",
        ),
        (GOOD.replace("@coterie.hookimpl", ""), "Put @coterie.hookimpl"),
        (GOOD.replace("Partitioner(", "Measure("), "not a Partitioner"),
        (GOOD.replace("(together)", "(together, needs={'forrest'})"), "forrest"),
        (GOOD.replace("(network)", "(network, k: 'Unknown' = 1)"), "NameError"),
        (GOOD + "COTERIE_API = 2", "written for plugin API 2, and this Coterie has plugin API 1"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_broken_plugin_is_reported_and_the_others_work(install, cli, source, reason):
    install("broken", source)
    listing = cli("plugins")
    assert (
        listing.code == 0 and "FAILED broken (broken 1.2)" in listing.out and reason in listing.out
    )
    assert "together" not in [c.name for c in Registry.installed().components(Partitioner)]
    assert cli("run", QUICKSTART, "--set", "write=clusters").code == 0
    assert "not loaded: broken" in cli("check", QUICKSTART, "--set", "partition=together").err


def test_a_shared_name_is_an_error_only_when_used(install):
    install("first", GOOD, entry="same")
    install("second", GOOD.replace("[0] * network.size", "range(network.size)"), entry="same")
    install("third", GOOD)
    registry = Registry.installed()

    def clusters(name):
        return len(coterie.run({"partition": name}, PAIR, registry=registry).clusters)

    assert clusters("leiden") == clusters("first:together") == clusters("third:together") == 1
    assert clusters("second:together") == 3
    with pytest.raises(
        InputError, match=r"first 1\.2.*second 1\.2.*'first:together' or 'second:together'"
    ):
        clusters("together")


def test_a_plugin_can_be_disabled(cli, monkeypatch):
    assert "star_discovery" in cli("check", QUICKSTART, "--disable-plugin", "star_discovery").err
    monkeypatch.setenv("COTERIE_DISABLE", "report,modes")
    data = json.loads(cli("plugins", "--json").out)
    assert [p["plugin"] for p in data["disabled"]] == ["modes", "report"]
    assert "k_modes" not in [component["name"] for component in data["components"]]


def test_a_built_in_copied_into_its_own_distribution_works_unchanged(tmp_path, install):
    install("moved", "", entry="my_cuts")
    site = tmp_path / "site"
    (site / "moved-1.2.dist-info/entry_points.txt").write_text(
        "[coterie]\nmy_cuts = coterie_tree_cuts"
    )
    shutil.copytree(ROOT / "plugins/coterie_tree_cuts", site / "coterie_tree_cuts")
    config = {"input": {"dataset": "breast_cancer"}, "partition": {"name": "cemst", "k": 4}}
    code = f"""if True:
        import coterie, coterie_tree_cuts
        assert coterie_tree_cuts.__file__.startswith({str(site)!r})
        result = coterie.run({config!r})
        print(result.versions["moved"], result.labels)
    """
    environment = os.environ | {"PYTHONPATH": str(site), "COTERIE_DISABLE": "tree_cuts"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert (
        printed.strip()
        == f"1.2 {coterie.run(config, registry=Registry.installed(['my_cuts'])).labels}"
    )


def test_registering_again_replaces(registry):
    for labels in ([0, 0, 0], [0, 1, 2]):
        registry.register(Partitioner(lambda _, labels=tuple(labels): labels, name="cell"))
    assert len(coterie.run({"partition": "cell"}, PAIR, registry=registry).clusters) == 3
    with pytest.raises(PluginError, match="no hook"):
        registry.register(SimpleNamespace())


@pytest.mark.parametrize(
    ("kind", "key", "answer", "message"),
    [
        (Partitioner, "partition", lambda _: 1 / 0, "raised ZeroDivisionError"),
        (Partitioner, "partition", lambda _: None, "not a list of whole numbers"),
        (Partitioner, "partition", lambda _: [0.5, 1, 2], "not a list of whole numbers"),
        (Partitioner, "partition", lambda _: [0, 1], "2 labels for 3 nodes"),
        (Partitioner, "partition", lambda _: Partition([0] * 3, order=[0, 0, 1]), "order"),
        (
            Partitioner,
            "partition",
            lambda _: Partition([0] * 3, representatives=[0, 1]),
            "represent",
        ),
        (Partitioner, "partition", lambda _: Partition([0] * 3, tables={"../x": {}}), "own file"),
        (coterie.GraphBuilder, "graph", lambda _: Edges.of([0], [3]), "outside 0 to 2"),
        (coterie.GraphBuilder, "graph", lambda _: Edges.of([0], [1], [np.nan]), "NaN"),
        (coterie.Measure, "measure", lambda _: np.eye(3), "not a PreparedMeasure"),
        (coterie.Measure, "measure", lambda _: coterie.PreparedMeasure(lambda a, b: a), "shape"),
        (coterie.Evaluator, "evaluate", lambda _: {"x": "high"}, "not a number"),
    ],
)
def test_a_wrong_answer_names_the_component_and_its_plugin(registry, kind, key, answer, message):
    registry.register(kind(answer, name="mine"))
    with pytest.raises(PluginError, match=f"'mine' of plugin python .*{message}"):
        coterie.run({key: "mine"}, np.eye(3), registry=registry)


def test_a_plugins_exception_exits_1_without_a_traceback(cli, tmp_path):
    (tmp_path / "mine.py").write_text(GOOD.replace("[0] * network.size", "{}[1]"))
    ran = cli("run", QUICKSTART, "--plugins-dir", ".", "--set", "partition=together")
    assert ran.code == 1 and "'together' of plugin mine" in ran.err and "Traceback" not in ran.err


@pytest.mark.parametrize("kind", ["measure", "builder", "partitioner", "evaluator"])
def test_a_scaffolded_plugin_passes_its_own_tests(cli, tmp_path, install, kind):
    assert cli("new-plugin", "My-idea", "--kind", kind).code == 0
    project = tomllib.loads((tmp_path / "My-idea/pyproject.toml").read_text())["project"]
    [(entry, package)] = project["entry-points"]["coterie"].items()
    install(package, (tmp_path / "My-idea/src" / package / "__init__.py").read_text(), entry)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    tests = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"],
        cwd="My-idea",
        env=environment,
        capture_output=True,
        text=True,
    )
    assert tests.returncode == 0, tests.stdout
    assert "taken" in cli("new-plugin", "My-idea", "--kind", kind).err


def test_scaffolding_overwrites_nothing(cli, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert cli("new-plugin", "idea", "--out", ".").code == cli("new-plugin", "no good").code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["README.md"]


def test_parameters_that_json_cannot_express_break_nothing(cli, tmp_path):
    signature = "(network, f=len, x: np.ndarray = np.ones(2), top: float = np.inf, pair=(1, 2))"
    (tmp_path / "mine.py").write_text("import numpy as np" + GOOD.replace("(network)", signature))
    for command in (
        ["schema"],
        ["plugins", "together"],
        ["run", QUICKSTART, "--set", "partition=together"],
    ):
        assert cli(*command, "--plugins-dir", ".").code == 0
    saved = coterie.load(tmp_path / "results/quickstart").config
    assert saved["partition"] == [{"name": "together", "pair": [1, 2]}]


def test_a_reader_that_raises_while_detecting_does_not_stop_the_others(registry, tmp_path):
    registry.register(coterie.Reader(print, name="mine", suffixes={".csv"}, detect=lambda _: 1 / 0))
    (tmp_path / "a.csv").write_text("x,y\n1.5,2.5\n3.5,4.5\n")
    with pytest.warns(coterie.CoterieWarning, match="reader 'mine'"):
        assert coterie.read(tmp_path / "a.csv", registry=registry).table.shape == (2, 2)
