"""scikit-learn, called as its users call it."""

import numpy as np
import scipy_peer
import sklearn
from sklearn.decomposition import PCA, IncrementalPCA
from sklearn.utils import extmath

randomized_svd = extmath.randomized_svd


def pca(x: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    model = PCA(k)
    scores = model.fit_transform(x)
    return model.explained_variance_, model.components_.T, scores


def incremental_pca(x: np.ndarray, k: int, batch: int) -> tuple[np.ndarray, np.ndarray]:
    model = IncrementalPCA(k)
    for first in range(0, len(x), batch):
        model.partial_fit(x[first : first + batch])
    return model.explained_variance_, model.components_.T


def describe() -> str:
    return f"scikit-learn {sklearn.__version__}, {scipy_peer.describe()}"
