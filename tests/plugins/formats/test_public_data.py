import numpy as np
import pytest

import coterie
from support import shared

TABLES = {
    "tables/alarm-10000.csv.gz": (10_000, 37),
    "tables/barley-10000.csv.gz": (10_000, 48),
    "tables/soybean.arff": (683, 35 + 1),
    "tables/mushroom.arff": (8124, 22 + 1),
    "tables/tr23.wc.arff": (204, 5832 + 1),
    "tables/Data_Cortex_Nuclear.xlsx": (1080, 1 + 77 + 4),
    "selection/arcene.mat": (200, 10_000),
    "selection/colon.mat": (62, 2000),
    "selection/leukemia.mat": (72, 7070),
    "selection/PCMAC.mat": (1943, 3289),
    "selection/Prostate-GE.mat": (102, 5966),
    "selection/warpPIE10P.mat": (210, 2420),
    "selection/SMSSpamCollection": (5574, 1813),
    "expression/spellman.txt": (6178, 77),
    "expression/all_aml_train.gct": (7129, 38),
    "expression/GSE42872_series_matrix.txt.gz": (33_297, 6),
}
GRAPHS = {
    "football.gml": (115, 613),
    "polbooks.gml": (105, 441),
    "email-Eu-core.txt": (1005, 25_571),
    "Email-Enron.txt": (36_692, 367_662),
    "collins2007.txt": (1622, 9074),
    "USAir97.net": (332, 2126),
    "USAir97.mtx": (332, 2126),
    "airlines.graphml": (235, 2101),
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.filterwarnings("error::coterie.CoterieWarning")
def test_tables_have_their_published_shape(name):
    assert coterie.read(shared(name)).table.shape == TABLES[name]


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.filterwarnings("error::coterie.CoterieWarning")
def test_graphs_have_their_published_size(name):
    graph = coterie.read(shared(f"graphs/{name}"))
    assert (len(graph.names), len(graph.edges)) == GRAPHS[name]


def test_values_equal_those_of_other_readers():
    import pandas as pd
    from scipy.io import loadmat

    path = shared("expression/spellman.txt")
    values = coterie.read(path).table.values
    np.testing.assert_array_equal(values, pd.read_csv(path, sep="\t", index_col=0))
    assert np.isnan(values).sum() == 28_127
    path = shared("selection/colon.mat")
    found, peer = coterie.read(path), loadmat(path)
    np.testing.assert_array_equal(found.table.values, peer["X"])
    np.testing.assert_array_equal(found.row_labels[0].values, peer["Y"].ravel())


def test_golub_s_classes_match_the_sample_names():
    data = coterie.read(shared("expression/all_aml_train.gct"))
    assert data.column_labels[0].texts() == [name[:3] for name in data.table.columns]


@pytest.mark.parametrize(
    ("graph", "labels", "format_"),
    [
        ("email-Eu-core.txt", "email-Eu-core-department-labels.txt", "pairs"),
        ("collins2007.txt", "CYC2008.txt", "groups"),
    ],
)
def test_label_files_are_recognised(graph, labels, format_):
    given = {"path": shared(f"graphs/{graph}"), "truth": str(shared(f"graphs/{labels}"))}
    result = coterie.run({"input": given, "evaluate": ["nmi"]})
    assert result.config["input"]["truth"]["format"] == format_
    assert result.scores["nmi"] > 0.5
