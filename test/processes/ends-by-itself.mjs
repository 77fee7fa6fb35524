import { eigh } from 'eigenworks';
import { hermitian } from '../support/generate.mjs';

// Nothing but the job keeps the process alive, and nothing does afterwards.
eigh(hermitian(500)).then(() => console.log('done'));
