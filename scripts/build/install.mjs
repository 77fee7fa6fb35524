// npm's install hook: compiles the addon only where no prebuild loads.

import { createRequire } from 'node:module';
import { buildNative } from './native.mjs';
import { main, root, works } from './tools.mjs';

const loader = createRequire(import.meta.url).resolve('node-gyp-build');
const prebuildLoads = works(process.execPath, ['-e', 'require(process.argv[1])(process.argv[2])', loader, root]);
if (!prebuildLoads || process.env.EIGENWORKS_BLAS === 'system') main(buildNative);
