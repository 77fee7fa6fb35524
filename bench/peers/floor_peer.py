"""For each of our functions, the calls of SciPy and NumPy that do its work. The fastest on the given input is the peer."""

import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import numpy.linalg as nl
import scipy.linalg as sl
import scipy.sparse.linalg as ssl
import scipy_peer

describe = scipy_peer.describe
Call = Callable[..., Any]


class Fastest:
    def __init__(self, *calls: Call) -> None:
        self.calls = calls
        self.chosen: dict[tuple[Any, ...], Call] = {}
        self.call = calls[0]

    def prepare(self, *inputs: np.ndarray) -> list[np.ndarray]:
        """Not timed."""
        key = (inputs[0].shape, inputs[0].dtype)
        if key not in self.chosen:
            self.chosen[key] = (
                self.calls[0] if len(self.calls) == 1 else min(self.calls, key=partial(least_time, inputs))
            )
        self.call = self.chosen[key]
        return list(inputs)

    def __call__(self, *inputs: np.ndarray) -> Any:
        return self.call(*inputs)


def least_time(inputs: tuple[np.ndarray, ...], call: Call) -> float:
    timer = timeit.Timer(lambda: call(*inputs))
    once = timer.timeit(1)
    number = 1 + int(0.01 / once)
    return once if once > 1 else min(timer.repeat(3, number)) / number


def each(function: Call, option: str, *choices: str, **fixed: Any) -> list[Call]:
    return [partial(function, **{option: choice}, **fixed) for choice in choices]


def first(function: Call, **fixed: Any) -> Call:
    return lambda *inputs: function(*inputs, **fixed)[0]


def small_only(limit: int, call: Call, otherwise: Call) -> Call:
    """For a driver that has a chance on small matrices, and takes minutes on large ones."""
    return lambda a: call(a) if len(a) <= limit else otherwise(a)


def bidiagonal(d: np.ndarray, e: np.ndarray) -> np.ndarray:
    return np.diag(d) + np.diag(e, 1)


def factor_and_solve_banded(band: np.ndarray, b: np.ndarray) -> np.ndarray:
    factor, solve = sl.get_lapack_funcs(("gbtrf", "gbtrs"), (band, b))
    lu, pivots, _ = factor(np.vstack([np.zeros((WIDTH, band.shape[1])), band]), WIDTH, WIDTH)
    return solve(lu, WIDTH, WIDTH, b, pivots)[0]


def least_singular_values(a: np.ndarray) -> np.ndarray:
    grid = np.array([complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
    return nl.svdvals(grid[:, None, None] * np.eye(len(a)) - a)[:, -1]


def generalized_values(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """With the factors, through an SVD of the stacked pair's upper basis. That is less stable than a CS decomposition."""
    q, r = sl.qr(np.vstack([a, b]), mode="economic")
    _, cosines, wh = sl.svd(q[: len(a)])
    v, _x = q[len(a) :] @ wh.conj().T, wh @ r
    return cosines / nl.norm(v, axis=0)


def leading_variances(x: np.ndarray) -> np.ndarray:
    n = x.shape[1]
    return sl.eigh(np.cov(x, rowvar=False), subset_by_index=[n - 3, n - 1])[0]


def regression(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The coefficients, after what their standard errors need."""
    n = x.shape[1]
    r = nl.qr(np.hstack([x, y]), mode="r")
    inverse = sl.lapack.dtrtri(r[:n, :n])[0]
    _errors = abs(r[n, n]) * nl.norm(inverse, axis=1)
    return inverse @ r[:n, n]


def three_largest(values: np.ndarray) -> np.ndarray:
    return values[np.argsort(abs(values))[-3:]].astype(complex)


THIN = {"full_matrices": False}
WIDTH = 5

CALLS = {
    "eigh": [nl.eigh, *each(sl.eigh, "driver", "evd", "evr"), small_only(100, partial(sl.eigh, driver="ev"), nl.eigh)],
    "eigvalsh": [nl.eigvalsh, *each(sl.eigvalsh, "driver", "evd", "evr", "ev")],
    "eigh_with_b": [partial(sl.eigh, driver="gvd")],
    "eighBanded": [partial(sl.eig_banded, lower=True)],
    "eigvalshBanded": [partial(sl.eigvals_banded, lower=True)],
    "eighTridiagonal": each(sl.eigh_tridiagonal, "lapack_driver", "stevd", "stemr"),
    "eigvalshTridiagonal": each(sl.eigvalsh_tridiagonal, "lapack_driver", "stevd", "sterf", "stemr"),
    "eig": [sl.eig, nl.eig],
    "eigvals": [sl.eigvals, nl.eigvals],
    "schur": [sl.schur],
    "hessenberg": [partial(sl.hessenberg, calc_q=True)],
    "eig_with_b": [sl.eig],
    "qz": [sl.qz],
    "expm": [sl.expm],
    "sqrtm": [sl.sqrtm],
    "logm": [sl.logm],
    "polar": [sl.polar],
    "solveSylvester": [sl.solve_sylvester],
    "solveLyapunov": [sl.solve_continuous_lyapunov],
    "svd": [
        partial(nl.svd, **THIN),
        partial(sl.svd, **THIN),
        small_only(100, partial(sl.svd, lapack_driver="gesvd", **THIN), partial(sl.svd, **THIN)),
    ],
    "svdvals": [sl.svdvals, nl.svdvals],
    "pinv": [sl.pinv, nl.pinv],
    "matrixRank": [nl.matrix_rank],
    "nullSpace": [sl.null_space],
    "cond": [nl.cond],
    "qr": [partial(sl.qr, mode="economic"), nl.qr],
    "qr_with_pivoting": [partial(sl.qr, mode="economic", pivoting=True)],
    "lu": [partial(sl.lu, p_indices=True)],
    "cholesky": [partial(sl.cholesky, lower=True), nl.cholesky],
    "solve": [sl.solve, nl.solve],
    "factorize": [lambda a, b: sl.lu_solve(sl.lu_factor(a), b)],
    "inv": [sl.inv, nl.inv],
    "inv_of_a_definite_matrix": [sl.inv, partial(sl.inv, assume_a="pos"), nl.inv],
    "det": [sl.det, nl.det],
    "slogdet": [nl.slogdet],
    "lstsq": [first(nl.lstsq), *(first(sl.lstsq, lapack_driver=driver) for driver in ("gelsd", "gelsy"))],
    "solveBanded": [partial(sl.solve_banded, (WIDTH, WIDTH))],
    "solveTridiagonal": [partial(sl.solve_banded, (1, 1))],
    "svds": [lambda a: ssl.svds(a, 3, rng=0)[1], lambda a: sl.svd(a, **THIN)[1][:3]],
    "eigsh": [
        lambda a: ssl.eigsh(a, 3, which="LA")[0],
        lambda a: sl.eigh(a, subset_by_index=[len(a) - 3, len(a) - 1])[0],
    ],
    "eigs": [
        lambda a: ssl.eigs(a, 3)[0],
        small_only(100, lambda a: three_largest(nl.eig(a)[0]), lambda a: ssl.eigs(a, 3)[0]),
    ],
    "factorBanded": [factor_and_solve_banded],
    "svdBidiagonal": [lambda d, e: nl.svd(bidiagonal(d, e))[1]],
    "svdvalsBidiagonal": [lambda d, e: nl.svdvals(bidiagonal(d, e))],
    "pseudospectrum": [least_singular_values],
    "gsvd": [generalized_values],
    "productSvd": [lambda a, b: nl.svd(a @ b)[1]],
    "pca": [leading_variances, lambda x: ssl.svds(x - x.mean(0), 3, rng=0)[1] ** 2 / (len(x) - 1)],
    "regress": [regression],
}

globals().update({name: Fastest(*calls) for name, calls in CALLS.items()})
