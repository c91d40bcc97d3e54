"""The download, against a server on this machine only."""

import hashlib
import http.server
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import rdata

from xlvpa.data import northern_cod
from xlvpa.data.load import load_stock
from xlvpa.data.simulate import simulate_cod


@pytest.fixture
def server(monkeypatch, tmp_path):
    state = SimpleNamespace(body=b"", requests=0, cache=tmp_path / "cache")

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests += 1
            self.send_response(200)
            self.send_header("Content-Length", str(len(state.body)))
            self.end_headers()
            self.wfile.write(state.body)

        def log_message(self, *_):
            pass

    httpd = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(northern_cod, "URL", f"http://127.0.0.1:{httpd.server_port}/cod_obs.rda")
    monkeypatch.setenv("XLVPA_CACHE", str(state.cache))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    state.stop = lambda: (httpd.shutdown(), httpd.server_close())
    yield state
    state.stop()


@pytest.fixture
def lookalike(monkeypatch, tmp_path):
    """An R file of the real one's layout, holding simulated figures."""
    stock = simulate_cod().stock
    age, year = (grid.ravel() for grid in np.meshgrid(stock.ages, stock.years, indexing="ij"))
    index = np.where(stock.years >= 1983, stock.catch / 100, np.nan)
    tables = {
        "catch": stock.catch,
        "weight": stock.weight,
        "index": index,
        "maturity": 0 * stock.catch,
    }
    frames = {
        name: pd.DataFrame({"year": year * 1.0, "age": age * 1.0, "obs": table.ravel()})
        for name, table in tables.items()
    }
    rdata.write_rda(path := tmp_path / "lookalike.rda", {"cod_obs": frames})
    monkeypatch.setattr(northern_cod, "SHA256", hashlib.sha256(path.read_bytes()).hexdigest())
    return path


def test_it_is_downloaded_once_and_then_cached(server, lookalike):
    server.body = lookalike.read_bytes()
    first, second = load_stock("northern-cod"), load_stock("northern-cod")
    assert server.requests == 1
    assert np.array_equal(first.catch, simulate_cod().stock.catch)
    assert np.array_equal(second.catch, first.catch)


def test_the_real_file_gives_the_reference_tables_and_its_credit(server, shared, xlvpa):
    server.body = (shared / "northern-cod/cod_obs.rda").read_bytes()
    fetched, reference = load_stock("northern-cod"), load_stock(shared / "northern-cod")
    for table in ("catch", "weight", "survey"):
        np.testing.assert_array_equal(getattr(fetched, table), getattr(reference, table))
    assert xlvpa("new", "northern-cod").code == 0
    start = pd.read_excel("cod-vpa.xlsx", sheet_name="Start", engine="calamine").to_csv()
    assert "Fisheries and Oceans Canada" in start
    assert "modelled, and heavy" in start


def test_a_wrong_download_is_not_kept(server, xlvpa):
    server.body = b"<html>Please sign in</html>"
    run = xlvpa("data", "northern-cod")
    assert run.code == 1
    assert "checksum is wrong" in run.err
    assert list(server.cache.iterdir()) == []


def test_with_no_network_the_message_gives_the_way_round(server, lookalike, xlvpa):
    server.stop()
    run = xlvpa("new", "northern-cod")
    assert run.code == 1
    assert "xlvpa data northern-cod --from" in run.err
    assert xlvpa("data", "northern-cod", "--from", lookalike).code == 0
    assert xlvpa("new", "northern-cod").code == 0


def test_a_wrong_copy_is_refused(server, xlvpa):
    Path("other.rda").write_bytes(b"something else")
    run = xlvpa("data", "northern-cod", "--from", "other.rda")
    assert "checksum differs" in run.err
    assert server.requests == 0
