import { eigh, eighSync, matmul } from 'eigenworks';
import { hermitian } from '../support/generate.mjs';

const a = hermitian(1500);
for (let k = 0; k < 3; k++) {
  matmul(a, a);
  eigh(a);
}
eighSync(a, {
  onProgress({ fraction }) {
    if (fraction < 0.02) return;
    console.log('done');
    process.exit(7);
  },
});
