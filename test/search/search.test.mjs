import { test } from 'vitest';
import { runCase } from './dice.mjs';
import { SEARCHES } from './searches.mjs';

/** An iterative solver's case can take a second. */
const CASES = { eigsh: 25, svds: 25, modes: 50, eigs: 50, pencil: 50, 'sensitive-pencil': 50 };

test.each(Object.keys(SEARCHES))('the first cases of the search %s are right', (name) => {
  for (let seed = 0; seed < (CASES[name] ?? 100); seed++) runCase(name, SEARCHES[name], seed);
});

test("a value that the block of 'subspace' has not yet seen does not overflow its filter", () =>
  runCase('svds', SEARCHES.svds, 145616670));
