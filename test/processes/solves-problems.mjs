import { eigh, svd } from 'eigenworks';
import { assertEigenpairs, assertTriplets } from '../support/accuracy.mjs';
import { DTYPES } from '../support/dense.mjs';
import { hermitian } from '../support/generate.mjs';

for (const dtype of DTYPES) {
  const a = hermitian(330, dtype);
  for (const options of [{ method: 'qr' }, { method: 'dc', reduction: 'two-stage' }, { method: 'mrrr' }]) {
    assertEigenpairs(a, await eigh(a, options));
    assertTriplets(a, await svd(a, options));
  }
}
console.log('done');
