"""Runs a peer's functions for the harness: one JSON request per line in, one JSON reply per line out."""

import importlib
import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np


def load(spec: dict[str, Any]) -> Any:
    data = np.fromfile(spec["path"], dtype=spec["dtype"])
    if "rows" not in spec:
        return data
    matrix = data.reshape((spec["rows"], spec["cols"]), order="F" if spec["order"] == "col" else "C")
    return matrix.tolist() if spec.get("nested") else matrix


def save(array: np.ndarray, path: Path) -> dict[str, Any]:
    if array.dtype.kind == "i":
        array = array.astype(float)
    array.ravel(order="F").tofile(path)
    shape = {"rows": array.shape[0], "cols": array.shape[1], "order": "col"} if array.ndim == 2 else {}
    return {"path": str(path), "dtype": str(array.dtype), **shape}


def main() -> None:
    peer = importlib.import_module(sys.argv[1])
    folder = Path(sys.argv[2])
    print(json.dumps(peer.describe()), flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        function = getattr(peer, request["function"])
        inputs = [load(spec) for spec in request["inputs"]]
        options = request["options"]
        try:
            if hasattr(function, "prepare"):
                inputs = function.prepare(*inputs)
            start = time.perf_counter()
            for _ in range(request["repeats"]):
                result = function(*inputs, **options)
            seconds = (time.perf_counter() - start) / request["repeats"]
        except np.linalg.LinAlgError as error:
            print(json.dumps({"error": str(error)}), flush=True)
            continue
        arrays = result if isinstance(result, tuple) else (result,)
        outputs = (
            [save(np.atleast_1d(array), folder / f"out{k}") for k, array in enumerate(arrays)]
            if request["keep"]
            else []
        )
        print(json.dumps({"seconds": seconds, "outputs": outputs}), flush=True)


if __name__ == "__main__":
    main()
