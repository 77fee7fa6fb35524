import { main } from './build/tools.mjs';
import { setUp } from './setup.mjs';

main(() => setUp({ tests: process.argv.includes('--tests') }));
