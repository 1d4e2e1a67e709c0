"""Solves model files with HiGHS or SCIP: `readers.py highs|scip FILE...` prints one JSON list of outcomes.

An outcome is the optimum, or a status, or "refused". HiGHS also writes its solution beside the file, in each style.
"""

import json
import sys


def highs(path):
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("threads", 1)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        return "refused"
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return solver.modelStatusToString(solver.getModelStatus()).lower()
    for style in (0, 1, 4):
        solver.writeSolution(f"{path}.highs{style}.sol", style)
    return solver.getInfo().objective_function_value


def scip(path):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    try:
        model.readProblem(path)
    except OSError:
        return "refused"
    model.optimize()
    if model.getStatus() != "optimal":
        return model.getStatus()
    model.writeBestSol(f"{path}.scip.sol")
    return model.getObjVal()


if __name__ == "__main__":
    read = {"highs": highs, "scip": scip}[sys.argv[1]]
    print("\n" + json.dumps([read(path) for path in sys.argv[2:]]))
