import { packed, transposed } from './dense.mjs';

/** The bytes of a .npy file, made without the library. `descr` is such as '<f8', '>i2' or '<c8'. */
export function npyBytes(
  a,
  { descr = a.dtype === 'complex128' ? '<c16' : '<f8', fortran = false, vector = false } = {},
) {
  const size = Number(descr.slice(2)) / (descr[1] === 'c' ? 2 : 1);
  const Type = { f: { 4: Float32Array, 8: Float64Array }, i: { 2: Int16Array, 4: Int32Array } }[
    descr[1].replace('c', 'f')
  ][size];
  const data = Buffer.from(Type.from(packed(fortran ? a : transposed(a)).data).buffer);
  if (descr[0] === '>') data[`swap${8 * size}`]();
  const fields = `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${a.rows},${vector ? '' : a.cols})}`;
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${fields.padEnd(117)}\n`, 'latin1'), data]);
}
