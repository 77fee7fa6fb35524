import { eigh } from 'eigenworks';
import { assertEigenpairs } from '../support/accuracy.mjs';
import { DTYPES } from '../support/dense.mjs';
import { hermitian } from '../support/generate.mjs';

for (const dtype of DTYPES) {
  const a = hermitian(450, dtype);
  for (const options of [{ method: 'qr' }, { method: 'dc', reduction: 'two-stage' }, { method: 'mrrr' }]) {
    assertEigenpairs(a, await eigh(a, options));
  }
}
console.log('done');
