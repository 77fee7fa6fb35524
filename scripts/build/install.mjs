// npm's install hook: compiles the addon only where no prebuild loads.
import { join } from 'node:path';
import { buildNative } from './native.mjs';
import { main, root, works } from './tools.mjs';

const entry = join(root, 'dist/commonjs/index.js');
const prebuildLoads = works(process.execPath, ['-e', 'require(process.argv[1]).info()', entry]);
if (!prebuildLoads || process.env.EIGENWORKS_BLAS === 'system') main(buildNative);
