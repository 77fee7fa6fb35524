// The action of binding.gyp. It builds for this machine, unless `npm run prebuilds` has named a target.
import { resolve } from 'node:path';
import { buildNative } from './native.mjs';
import { buildPortable } from './portable.mjs';
import { main } from './tools.mjs';

const target = process.env.EIGENWORKS_TARGET;
main(() => (target ? buildPortable(target, resolve(process.argv[2])) : buildNative()));
