"""The peers' side. This runs in their own environment: `python peer_solvers.py scip|dbmle TABLES` prints JSON."""

import json
import sys
import time
from importlib.metadata import version
from itertools import combinations

from dbmle import dbmle
from pyscipopt import Model, quicksum

# SCIP's tolerances are absolute, and rival matrices differ in the sixth decimal of S.
_ERROR_SCALE = 100


def scip(counts):
    """Least squares as a convex problem in four integers, with one rotated cone for each set of types.

    Measuring each set's error from the observed share, in place of the intended one, takes a constant out of S. The
    minimisers are the same and SCIP finds them sooner. Only the solving is timed, not the building of the model.
    """
    g1, g2, g3, g4 = counts
    model = Model()
    model.hideOutput()
    x3, x2, y2, y3 = (model.addVar(vtype="I", ub=group) for group in counts)
    intervention, control = [g2 - x2, x2, x3, g1 - x3], [g4 - y3, y2, y3, g3 - y2]
    share, terms = (g1 + g2) / sum(counts), []
    for members in (members for size in (1, 2, 3) for members in combinations(range(4), size)):
        error, people, term = model.addVar(lb=None), model.addVar(ub=sum(counts)), model.addVar()
        model.addCons(people == quicksum(intervention[i] + control[i] for i in members))
        model.addCons(error == _ERROR_SCALE * (quicksum(intervention[i] for i in members) - share * people))
        model.addCons(error * error <= term * people)
        terms.append(term)
    model.setObjective(quicksum(terms))
    start = time.perf_counter()
    model.optimize()
    return {
        "seconds": time.perf_counter() - start,
        "status": model.getStatus(),
        "arms": [[round(model.getVal(cell)) for cell in arm] for arm in (intervention, control)],
        "version": f"SCIP {model.version()}, PySCIPOpt {version('pyscipopt')}",
    }


def exact_dbmle(counts):
    """dbmle lists always takers first, and so the types in the reverse of our order."""
    start = time.perf_counter()
    result = dbmle(*counts, output="basic", show_progress=False)
    intervals = result["global_95_scs"]["intervals"]
    return {
        "seconds": time.perf_counter() - start,
        "maximisers": sorted(types[::-1] for types in result["mle"]["mle_list"]),
        "ranges": [intervals[f"theta{outcomes}"] for outcomes in ("00", "01", "10", "11")],
    }


if __name__ == "__main__":
    solve = {"scip": scip, "dbmle": exact_dbmle}[sys.argv[1]]
    print(json.dumps([solve(counts) for counts in json.loads(sys.argv[2])]))
