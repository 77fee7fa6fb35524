// The prebuild that the package ships against this machine's own build. It needs `npm run prebuilds -- linux-x64`.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { PORTABLE_MARK } from '../../scripts/build/targets.mjs';
import { root } from '../../scripts/build/tools.mjs';
import { assertClose } from '../../test/support/accuracy.mjs';
import { gaussian, hermitian } from '../../test/support/generate.mjs';
import { printLine, race } from '../harness.mjs';

const PROBLEMS = {
  eigh: () => [hermitian(2000)],
  eigvalsh: () => [hermitian(2000)],
  svd: () => [gaussian(2000, 2000)],
  svdvals: () => [gaussian(2000, 2000)],
  eig: () => [gaussian(1000, 1000)],
  lstsq: () => [gaussian(4000, 2000), gaussian(4000, 1).data],
};

/** A folder in which the loader finds the prebuilds, and no local build before them. */
function prebuildsAlone() {
  const folder = join(root, 'build/prebuilds-alone');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  symlinkSync(join(root, 'prebuilds'), join(folder, 'prebuilds'));
  return folder;
}

async function compare(name, settings) {
  if (!existsSync(join(root, 'prebuilds', `${process.platform}-${process.arch}`, PORTABLE_MARK)))
    return printLine('skipped: there is no portable prebuild', '');
  const children = [{ EIGENWORKS_PREBUILD: prebuildsAlone() }, {}].map((env) =>
    fork(new URL('../probes/other-build.mjs', import.meta.url), {
      env: { ...process.env, ...env },
      serialization: 'advanced',
    }),
  );
  const [portable, local] = children.map((child) => async (inputs, { threads }) => {
    child.send({ name, inputs, threads });
    return (await once(child, 'message'))[0];
  });
  let reference;
  const check = (_, [values]) => {
    reference ??= values.toSorted();
    assertClose(values.toSorted(), reference, 1e-8);
  };
  const peers = [{ label: "this machine's build", run: local, target: 0.95 }];
  await race({ inputs: PROBLEMS[name], ours: { label: 'the prebuild', run: portable }, peers, check })
    .run(settings)
    .finally(() => children.map((child) => child.kill()));
}

export const portableRows = Object.keys(PROBLEMS).map((name) => ({
  name: `portable: ${name}`,
  run: (settings) => compare(name, settings),
}));
