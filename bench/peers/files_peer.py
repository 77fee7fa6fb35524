"""The readers of pandas and SciPy, called as their users call them."""

import numpy as np
import pandas as pd
import scipy.io
import scipy_peer


def read_csv(path: str) -> np.ndarray:
    table = pd.read_csv(path)
    return table.iloc[-1:].select_dtypes("number").to_numpy(dtype=float).ravel()


def mmread(path: str) -> np.ndarray:
    a = scipy.io.mmread(path).tocsr()
    return a[-1:].toarray().ravel()


def describe() -> str:
    return f"pandas {pd.__version__}, {scipy_peer.describe()}"
