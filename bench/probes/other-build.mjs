// Times the calls that its parent names, on the addon that EIGENWORKS_PREBUILD or the checkout gives.
import * as eigenworks from 'eigenworks';

const functions = { ...eigenworks };
process.on('message', ({ name, inputs, threads }) => {
  globalThis.gc();
  const start = performance.now();
  const result = functions[`${name}Sync`](...inputs, { threads });
  const seconds = (performance.now() - start) / 1000;
  const values = ArrayBuffer.isView(result) ? result : (result.values ?? result.s ?? result.x);
  process.send({ seconds, outputs: [values.re ?? values] });
});
