"""SciPy and NumPy, called as their users call them."""

import numpy as np
import scipy
import scipy.linalg
from threadpoolctl import threadpool_info

eig = scipy.linalg.eig
eigvals = scipy.linalg.eigvals
schur = scipy.linalg.schur
eigh = scipy.linalg.eigh
eigvalsh = scipy.linalg.eigvalsh
eigh_tridiagonal = scipy.linalg.eigh_tridiagonal
numpy_eigh = np.linalg.eigh
svd = scipy.linalg.svd
svdvals = scipy.linalg.svdvals


def jacobi_svd(a: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    # joba=0 asks for the accuracy on scaled columns that our method has.
    s, u, v, work, _, info = scipy.linalg.lapack.dgejsv(a, joba=0)
    if info != 0:
        raise np.linalg.LinAlgError(f"dgejsv returned {info}")
    return u, s * (work[1] / work[0]), v.T


def describe() -> str:
    pools = {
        f"OpenBLAS {pool['version']}, {pool['architecture']} kernels, {pool['num_threads']} threads"
        for pool in threadpool_info()
        if pool["internal_api"] == "openblas"
    }
    return f"SciPy {scipy.__version__}, NumPy {np.__version__}: {'; '.join(sorted(pools))}"
