"""SciPy and NumPy, called as their users call them."""

import numpy as np
import scipy
import scipy.linalg
from threadpoolctl import threadpool_info

eigh = scipy.linalg.eigh
eigvalsh = scipy.linalg.eigvalsh
eigh_tridiagonal = scipy.linalg.eigh_tridiagonal
numpy_eigh = np.linalg.eigh


def describe() -> str:
    pools = {
        f"OpenBLAS {pool['version']}, {pool['architecture']} kernels, {pool['num_threads']} threads"
        for pool in threadpool_info()
        if pool["internal_api"] == "openblas"
    }
    return f"SciPy {scipy.__version__}, NumPy {np.__version__}: {'; '.join(sorted(pools))}"
