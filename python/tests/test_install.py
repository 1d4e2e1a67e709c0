"""Installs the last commit outside the checkout, and runs the main job. Select with `-m install`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.install, pytest.mark.skipif(os.name != "posix", reason="lays out a POSIX environment")]

CHECKOUT = Path(__file__).resolve().parent.parent.parent

MAIN_JOB = """
import hullbound, hullbound.pyomo, pulp, pyomo.environ as pyo
from hullbound.pulp import HULLBOUND
from pyomo.gdp import Disjunction

m = pyo.ConcreteModel()
m.x, m.need = pyo.Var(), pyo.Param(initialize=3, mutable=True)
m.enough = pyo.Constraint(expr=m.x >= m.need)
m.off_or_on = Disjunction(expr=[[m.x == 0], [m.x >= 5]])
m.cost = pyo.Objective(expr=m.x)
pyo.SolverFactory("hullbound").solve(m)
print(m.x.value, sum(r.objective for r in hullbound.solve_batch(m, ({"need": k} for k in range(50)), threads=2)))

problem = pulp.LpProblem("whole")
problem += (n := problem.add_variable("n", 1.5, cat=pulp.LpInteger))
problem.solve(HULLBOUND(msg=False, timeLimit=60))
print(n.varValue)
"""


def without_node(folder):
    """An environment whose PATH has every program of this one but Node's."""
    folder.mkdir()
    for directory in map(Path, os.get_exec_path()):
        for program in directory.glob("*"):
            if program.name not in ("node", "nodejs", "npm", "npx") and not (folder / program.name).is_symlink():
                (folder / program.name).symlink_to(program)
    return {**os.environ, "PATH": str(folder)}


def run(*command, cwd, env=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel_of_a_git_url_runs_with_and_without_node_on_the_path(tmp_path):
    """pip installs a git URL by building this wheel. The build is made with no Node, as the harder case."""
    bare = without_node(tmp_path / "path")
    commit = run("git", "rev-parse", "HEAD", cwd=CHECKOUT).strip()
    url = f"git+{CHECKOUT.as_uri()}@{commit}#subdirectory=python"
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    programs = tmp_path / "env" / "bin"
    run(programs / "pip", "wheel", "--no-deps", "--no-cache-dir", url, cwd=tmp_path, env=bare)
    (wheel,) = tmp_path.glob("*.whl")
    run(programs / "pip", "install", "--no-compile", f"{wheel}[pyomo,pulp]", cwd=tmp_path, env=bare)

    (tmp_path / "model.lp").write_text("Minimize\n x\nSubject To\n x >= 2\nEnd\n")
    for env in (bare, os.environ):
        assert run(programs / "python", "-c", MAIN_JOB, cwd=tmp_path, env=env).split() == ["5", "1235", "2.0"]
        assert '"objective":2' in run(programs / "hullbound", "solve", "model.lp", "--json", cwd=tmp_path, env=env)
