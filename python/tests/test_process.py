"""The solver's process: reuse, Ctrl-C, deaths, threads and forks."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import json_plant, market_split

import hullbound
from hullbound import _node, _process
from hullbound.pyomo import to_json

PYTHON = Path(__file__).parent.parent
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def start(code):
    """A Python of its own process group, as a shell would start it."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(PYTHON / "src"), str(PYTHON / "tests")])}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], env=environment, start_new_session=True, **pipes)


def assert_ends(pid):
    for _ in range(300):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
        if state.strip()[:1] in ("", "Z"):
            return
        time.sleep(0.1)
    pytest.fail(f"process {pid} is still running")


def objective(demand):
    return hullbound.solve(json_plant(demand)).objective


def test_the_version_is_the_solvers():
    assert hullbound.__version__ == json.loads((PYTHON.parent / "package.json").read_text())["version"]


def test_one_process_serves_call_after_call_and_is_replaced_if_it_dies():
    hullbound.shutdown()
    objective(6)
    (first,) = _process._idle
    assert [result.objective for result in hullbound.solve_batch([json_plant(7)])] == [7]
    assert _process._idle == [first]
    first.close()
    assert objective(8) == 8


def test_a_death_during_a_batch_is_an_error_and_leaving_a_batch_ends_the_work():
    models = [json_plant(6), to_json(market_split())]
    results = hullbound.solve_batch(models, threads=1)
    next(results)
    (process,) = _process._busy
    results.close()
    assert not process.alive

    results = hullbound.solve_batch(models, threads=1)
    next(results)
    (process,) = _process._busy
    process._child.kill()
    with pytest.raises(hullbound.HullboundError, match="process ended"):
        next(results)


def test_threads_may_solve_at_once():
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(objective, range(5, 15))) == list(range(5, 15))


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_a_solver_of_its_own():
    objective(5)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(objective, range(5, 15)) == list(range(5, 15))
    assert objective(6) == 6


SOLVING = """
import hullbound, support
hullbound.solve(support.json_plant(1))
print(hullbound._process._idle[0]._child.pid, flush=True)
model = support.market_split()
results = support.solve(model, tee=True)
support.assert_holds(model)
print(results.solver.termination_condition)
"""


@posix
@pytest.mark.parametrize("sent", ["SIGINT", "SIGKILL"])
def test_ctrl_c_gives_the_best_point_and_no_solver_outlives_python(sent):
    with start(SOLVING) as python:
        solver = int(python.stdout.readline())
        assert any(line.startswith("*") for line in python.stdout)
        os.killpg(python.pid, getattr(signal, sent))
        printed = python.stdout.read()
        assert printed.endswith("userInterrupt\n") == (sent == "SIGINT"), python.stderr.read()
    assert_ends(solver)


def test_json_models_need_neither_pyomo_nor_pulp():
    code = "import sys, hullbound; hullbound.solve(dict(version=1, variables=[])); print(*sys.modules)"
    printed, errors = start(code).communicate()
    assert ({"hullbound", "pyomo", "pulp"} & set(printed.split()), errors) == ({"hullbound"}, "")


@posix
@pytest.mark.parametrize(("on_path", "chosen"), [("v22.1.0", "path"), ("v18.19.0", "wheel"), (None, "wheel")])
def test_the_node_on_the_path_is_taken_if_it_is_new_enough(on_path, chosen, tmp_path, monkeypatch):
    for folder, version in (("path", on_path), ("wheel/bin", "v24.0.0")):
        if version:
            (tmp_path / folder).mkdir(parents=True)
            (tmp_path / folder / "node").write_text(f"#!/bin/sh\necho {version}\n")
            (tmp_path / folder / "node").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    monkeypatch.setattr(_node, "packaged_folder", lambda: tmp_path / "wheel")
    assert Path(_node.find_node()).is_relative_to(tmp_path / chosen)
