"""NumPy and SciPy read the files that we wrote, and write files for us."""

import gzip
import json

import numpy as np
import scipy.io
import scipy.sparse

a = np.array([[0.1, -2.5e-300, 3.0], [1 / 3, 5e-324, 1e300]])
with gzip.open("ours.npy.gz") as zipped, open("ours.json") as text:
    read = [np.load(zipped), np.array(json.load(text))]
read += [
    np.load("ours.npy"),
    np.loadtxt("ours.csv", delimiter=","),
    np.loadtxt("ours.tsv.gz"),
    scipy.io.mmread("ours.mtx"),
    scipy.io.mmread("sparse.mtx.gz").toarray(),
]
for each in read:
    np.testing.assert_array_equal(each, a)
np.testing.assert_array_equal(np.load("complex.npy"), [[1 + 2j, 3]])
np.testing.assert_array_equal(scipy.io.mmread("complex.mtx"), [[1 + 2j, 3]])
np.testing.assert_array_equal(np.load("stack.npy"), [a, a[::-1]])

b = np.array([[1, 0, 3], [4, 5, 100]])
for kind in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "c8", "c16"]:
    for name, byte_order in [("little", "<"), ("big", ">")]:
        for order in "CF":
            np.save(f"theirs-{kind}-{name}-{order}.npy", b.astype(byte_order + kind, order=order))
np.savetxt("theirs.txt", b, header="x y z")
np.savetxt("theirs.csv.gz", b, delimiter=",")
scipy.io.mmwrite("theirs.mtx", scipy.sparse.coo_array(b))
for order in "CF":
    np.save(f"stack-{order}.npy", np.array([b, -b, 2 * b, 0 * b], dtype="f4", order=order))
