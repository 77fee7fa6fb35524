import { eig, eigh, schur, svd } from 'eigenworks';
import { assertEigenpairs, assertGeneralEigenpairs, assertSimilar, assertTriplets } from '../support/accuracy.mjs';
import { DTYPES } from '../support/dense.mjs';
import { gaussian, hermitian } from '../support/generate.mjs';

for (const dtype of DTYPES) {
  const a = hermitian(330, dtype);
  const general = gaussian(250, 250, dtype);
  const { t, z } = await schur(general);
  assertSimilar(general, z, t, 1);
  const { values, vectors } = await eig(general);
  assertGeneralEigenpairs(general, values, vectors);
  const tall = gaussian(9000, 60, dtype);
  assertTriplets(tall, await svd(tall));
  for (const options of [{ method: 'qr' }, { method: 'dc', reduction: 'two-stage' }, { method: 'mrrr' }]) {
    assertEigenpairs(a, await eigh(a, options));
    assertTriplets(a, await svd(a, options));
  }
}
console.log('done');
