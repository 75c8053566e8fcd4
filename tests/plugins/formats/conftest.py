from types import SimpleNamespace

import pytest

import coterie
from coterie.messages import Recorder, listening


@pytest.fixture
def save(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(save):
    """Reads a path, or content saved under `name`, into plain values and what the user is told."""

    def run(content, name="data.csv", **options):
        path = save(content, name) if isinstance(content, str | bytes) else content
        heard = Recorder()
        with listening(heard):
            data = coterie.read(path, **options)
        found = SimpleNamespace(data=data, warned=" ".join(heard.warnings), told=heard.remarks)
        if isinstance(data, coterie.GraphData):
            names, links = data.names, data.edges
            found.edges = [
                (names[a], names[b], weight)
                for a, b, weight in zip(links.source, links.target, links.weight, strict=True)
            ]
            return found
        found.rows = data.table.rows
        found.columns = _plain(map(data.table.column, range(data.table.shape[1])))
        found.labels = _plain(data.row_labels + data.column_labels)
        return found

    return run


def _plain(columns):
    return {
        c.name: c.texts() if c.levels else [None if v != v else v for v in c.values.tolist()]
        for c in columns
    }


@pytest.fixture
def refusal(read):
    """The message with which reading fails."""

    def run(*arguments, **options):
        with pytest.raises(coterie.InputError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return run


@pytest.fixture(params=["python", "arrow"])
def either_parser(request, monkeypatch):
    """Runs a test as a small file is read, and again as a large one."""
    if request.param == "arrow":
        monkeypatch.setattr("coterie_formats.arrow.WORTH_IMPORTING", 1)
