"""Intel's MKL, through LAPACKE. Each function copies its input first, as SciPy does."""

import ctypes
import sys
from pathlib import Path

import numpy as np

COLUMN_MAJOR = 102
mkl = ctypes.CDLL(str(min(Path(sys.prefix, "lib").glob("libmkl_rt.so*"))))


def call(real_name: str, complex_name: str, a: np.ndarray, *args: np.ndarray | bytes | int) -> None:
    def convert(arg: np.ndarray | bytes | int) -> object:
        if isinstance(arg, np.ndarray):
            return ctypes.c_void_p(arg.ctypes.data)
        return ctypes.c_char(arg) if isinstance(arg, bytes) else arg

    name = complex_name if np.iscomplexobj(a) else real_name
    info = getattr(mkl, f"LAPACKE_{name}")(COLUMN_MAJOR, *map(convert, args))
    if info != 0:
        raise np.linalg.LinAlgError(f"{name} returned {info}")


def eigh(a: np.ndarray, job: bytes = b"V") -> tuple[np.ndarray, np.ndarray]:
    work = np.array(a, order="F")
    values = np.empty(len(a))
    call("dsyevd", "zheevd", a, job, b"L", len(a), work, len(a), values)
    return values, work


def eigvalsh(a: np.ndarray) -> np.ndarray:
    return eigh(a, b"N")[0]


def svd(a: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    (m, n), k = a.shape, min(a.shape)
    u, s, vh = np.empty((m, k), a.dtype, order="F"), np.empty(k), np.empty((k, n), a.dtype, order="F")
    call("dgesdd", "zgesdd", a, b"S", m, n, np.array(a, order="F"), m, s, u, m, vh, k)
    return u, s, vh


def eig(a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    n = len(a)
    re, im, packed = np.empty(n), np.empty(n), np.empty((n, n), order="F")
    call("dgeev", "", a, b"N", b"V", n, np.array(a, order="F"), n, re, im, np.empty(1), 1, packed, n)
    vectors = packed.astype(complex)
    for j in np.flatnonzero(im > 0):
        vectors.imag[:, j] = packed[:, j + 1]
        vectors[:, j + 1] = vectors[:, j].conj()
    return re + 1j * im, vectors


def describe() -> str:
    text = ctypes.create_string_buffer(200)
    mkl.MKL_Get_Version_String(text, len(text))
    return f"{text.value.decode().strip()}, {mkl.MKL_Get_Max_Threads()} threads"
