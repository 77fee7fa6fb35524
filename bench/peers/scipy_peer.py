"""SciPy and NumPy, called as their users call them."""

import ctypes
from typing import Any

import numpy as np
import scipy
import scipy.linalg
import scipy.sparse.linalg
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
solve = scipy.linalg.solve
qz = scipy.linalg.qz
expm = scipy.linalg.expm
sqrtm = scipy.linalg.sqrtm
logm = scipy.linalg.logm
polar = scipy.linalg.polar
solve_sylvester = scipy.linalg.solve_sylvester
solve_continuous_lyapunov = scipy.linalg.solve_continuous_lyapunov
solve_discrete_lyapunov = scipy.linalg.solve_discrete_lyapunov


def ggev3(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """LAPACK's blocked driver with right vectors, from SciPy's own OpenBLAS. SciPy does not wrap it."""
    path = next(pool["filepath"] for pool in threadpool_info() if "scipy.libs" in pool["filepath"])
    n = len(a)
    a, b = np.array(a, order="F"), np.array(b, order="F")
    re, im, beta, packed = np.empty(n), np.empty(n), np.empty(n), np.empty((n, n), order="F")
    arrays = [x.ctypes for x in (a, b, re, im, beta, packed)]
    column_major = 102
    status = ctypes.CDLL(path).scipy_LAPACKE_dggev3(
        column_major, ord("N"), ord("V"), n, arrays[0], n, arrays[1], n, *arrays[2:5], None, 1, arrays[5], n
    )
    if status != 0:
        raise np.linalg.LinAlgError(f"dggev3 returned {status}")
    vectors = packed.astype(complex)
    first = np.flatnonzero(im > 0)
    vectors[:, first] += 1j * packed[:, first + 1]
    vectors[:, first + 1] = vectors[:, first].conj()
    return (re + 1j * im) / beta, vectors / np.linalg.norm(vectors, axis=0)


def lstsq(a: np.ndarray, b: np.ndarray, lapack_driver: str) -> np.ndarray:
    return scipy.linalg.lstsq(a, b, lapack_driver=lapack_driver)[0]


def stacked_eigh(a: np.ndarray, _b: np.ndarray, n: int) -> np.ndarray:
    return np.linalg.eigh(a.reshape(-1, n, n)).eigenvalues.ravel()


def stacked_svd(a: np.ndarray, _b: np.ndarray, n: int) -> np.ndarray:
    return np.linalg.svd(a.reshape(-1, n, n), full_matrices=False).S.ravel()


def stacked_solve(a: np.ndarray, b: np.ndarray, n: int) -> np.ndarray:
    return np.linalg.solve(a.reshape(-1, n, n), b.reshape(-1, n, 1)).ravel()


def gtsv(lower: np.ndarray, diagonal: np.ndarray, upper: np.ndarray, b: np.ndarray) -> np.ndarray:
    return scipy.linalg.lapack.dgtsv(lower, diagonal, upper, b)[3]


class Pbsv:
    def prepare(self, band: np.ndarray, b: np.ndarray) -> list[np.ndarray]:
        """Not timed: each side gets the band in its own layout."""
        return [np.asfortranarray(band), b]

    def __call__(self, band: np.ndarray, b: np.ndarray) -> np.ndarray:
        return scipy.linalg.lapack.dpbsv(band, b, lower=1)[1]


class QrUpdate:
    factors: tuple[np.ndarray, np.ndarray] | None = None

    def prepare(self, a: np.ndarray, block: np.ndarray) -> list[np.ndarray]:
        """Not timed. Every row of the benchmark starts from the same matrix."""
        self.factors = self.factors or scipy.linalg.qr(a)
        return [*self.factors, block]

    def __call__(self, q: np.ndarray, r: np.ndarray, block: np.ndarray, change: str, which: str, at: int) -> np.ndarray:
        if change == "add":
            return scipy.linalg.qr_insert(q, r, block, at, which)[1]
        return scipy.linalg.qr_delete(q, r, at, min(block.shape), which)[1]


class Svds:
    def prepare(self, indptr: np.ndarray, indices: np.ndarray, data: np.ndarray) -> list[scipy.sparse.csr_array]:
        return [scipy.sparse.csr_array((data, indices.astype(np.int32), indptr.astype(np.int32)))]

    def __call__(self, a: scipy.sparse.csr_array, **options: float | str) -> tuple[np.ndarray, ...]:
        return scipy.sparse.linalg.svds(a, rng=0, **options)


def square_matrices(*parts: np.ndarray) -> list[scipy.sparse.csr_array]:
    """From indptr, indices and data for each."""
    matrices = []
    for indptr, indices, data in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        order = len(indptr) - 1
        matrices.append(
            scipy.sparse.csr_array((data, indices.astype(np.int32), indptr.astype(np.int32)), (order, order))
        )
    return matrices


class Eigsh:
    prepare = staticmethod(square_matrices)

    def __call__(
        self,
        a: scipy.sparse.csr_array,
        b: scipy.sparse.csr_array | None = None,
        symmetric: bool = False,
        **options: Any,
    ) -> np.ndarray:
        """With `symmetric`, SuperLU is told that the matrix is, which eigsh does not do."""
        if symmetric:
            shifted = a - options["sigma"] * (scipy.sparse.eye_array(a.shape[0]) if b is None else b)
            factor = scipy.sparse.linalg.splu(
                shifted.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
            options["OPinv"] = scipy.sparse.linalg.LinearOperator(a.shape, factor.solve, dtype=a.dtype)
        return scipy.sparse.linalg.eigsh(a, M=b, **options)[0]


class Eigs:
    prepare = staticmethod(square_matrices)

    def __call__(self, a: scipy.sparse.csr_array, **options: Any) -> np.ndarray:
        return np.abs(scipy.sparse.linalg.eigs(a, **options)[0])


class Krylov:
    def prepare(self, indptr: np.ndarray, indices: np.ndarray, data: np.ndarray, b: np.ndarray) -> list[object]:
        return [*svds.prepare(indptr, indices, data), b]

    def __call__(
        self, a: scipy.sparse.csr_array, b: np.ndarray, method: str, incomplete: bool = False, **options: object
    ) -> np.ndarray:
        if incomplete:
            options["M"] = scipy.sparse.linalg.LinearOperator(a.shape, scipy.sparse.linalg.spilu(a.tocsc()).solve)
        return getattr(scipy.sparse.linalg, method)(a, b, **options)[0]


class SparseSquare:
    def prepare(self, indptr: np.ndarray, indices: np.ndarray, data: np.ndarray) -> list[scipy.sparse.csr_array]:
        return svds.prepare(indptr, indices, data)

    def __call__(self, a: scipy.sparse.csr_array) -> np.ndarray:
        square = a @ a
        square.sort_indices()
        return square.data


svds = Svds()
eigsh = Eigsh()
eigs = Eigs()
krylov = Krylov()
sparse_square = SparseSquare()
pbsv = Pbsv()
qr_update = QrUpdate()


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
