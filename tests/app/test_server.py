import pickle
import socket
import sys
from pathlib import Path

import psutil
import pytest

from cmw_ml.app.routes import create_app
from cmw_ml.app.store import MAX_UPLOAD_BYTES, Store
from cmw_ml.app.views import wall
from cmw_ml.cli.main import main
from cmw_ml.learning.predictors.published import published_predictor


@pytest.fixture
def store():
    with Store(published_predictor()) as store:
        yield store
    assert not store.folder.exists()


@pytest.fixture
def client(store):
    """It opens no socket: headers are only handed to the application."""
    return create_app(store, 80).test_client()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid"},
        {"Host": "localhost:81"},
        {"Host": "localhost.other.invalid", "Origin": "http://localhost.other.invalid"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, store, headers):
    assert client.get("/", headers={"Origin": "http://localhost"}).status_code == 200
    assert client.get("/", headers=headers).status_code == 403
    assert client.get("/static/app.js", headers=headers).status_code == 403
    assert client.post("/upload", data=b"a", headers=headers).status_code == 403
    assert not store.uploads.all()


def test_uploads_have_a_limit(client):
    assert client.post("/upload", data=bytes(MAX_UPLOAD_BYTES)).status_code == 200
    refused = client.post("/upload", data=bytes(MAX_UPLOAD_BYTES + 1))
    assert refused.status_code == 413 and "20 MB" in refused.json["error"]


@pytest.mark.parametrize("name", ["../../up.csv", "..", "", "a\0b", "ñ" * 300])
def test_an_uploads_name_cannot_lead_out_of_its_folder(client, store, name):
    token = client.post("/upload", query_string={"name": name}, data=b"a").json["token"]
    assert store.uploads[token].resolve().parent.parent == store.folder


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("view", ["house", "tests", "curve"])
def test_an_upload_is_never_unpickled(client, tmp_path, view):
    content = pickle.dumps([published_predictor(), Touch(tmp_path / "touched")])
    token = client.post("/upload?name=predictor.pkl", data=content).json["token"]
    answer = client.post(f"/view/{view}", json={"action": "open", "value": token, "redraw": True}).json
    assert answer["errors"] or "refusal" in answer["results"]
    as_predictor = client.post("/download/predictor", json={"state": {"predictor": token}})
    assert as_predictor.status_code == 422 and not (tmp_path / "touched").exists()
    pickle.loads(content)
    assert (tmp_path / "touched").exists()


def test_a_fault_of_the_program_reaches_the_terminal_and_not_the_page(client, monkeypatch, caplog):
    def fail(*_):
        raise KeyError("inner detail")

    monkeypatch.setattr(wall, "assess_wall", fail)
    answer = client.post("/view/wall", json={"redraw": True})
    assert answer.status_code == 500 and list(answer.json) == ["error"]
    assert "inner detail" not in answer.text and "Traceback" not in answer.text and "inner detail" in caplog.text


@pytest.mark.parametrize("body", [b"{", b"[]", b'{"state": {"units": "ft"}}', b'{"action": "none"}'])
def test_a_request_that_makes_no_sense_is_refused_in_words(client, body):
    answer = client.post("/view/wall", data=body, content_type="application/json")
    assert answer.status_code in (400, 404) and answer.json["error"].endswith(".")


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.pid).net_connections()
    assert [tuple(each.laddr) for each in sockets if each.status == "LISTEN"] == [("127.0.0.1", server.port)]


def test_a_taken_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        assert main(["app", "--no-browser", "--port", str(port)]) == 2
    assert f"Port {port} is taken" in capsys.readouterr().err


def test_a_bad_model_stops_it_before_it_listens(tmp_path, capsys):
    (tmp_path / "bad.pkl").write_text("no")
    assert main(["app", "--no-browser", "--port", "0", "--model", str(tmp_path / "bad.pkl")]) == 2
    assert "is not a cmw-ml predictor" in capsys.readouterr().err


def test_without_the_extra_it_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.delitem(sys.modules, "cmw_ml.app.serving", raising=False)
    for name in ("waitress", "waitress.server"):
        monkeypatch.setitem(sys.modules, name, None)
    assert main(["app", "--no-browser", "--port", "0"]) == 2
    assert 'pip install ".[app]"' in capsys.readouterr().err
