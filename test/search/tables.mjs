// The reader owes every row of a table, and nothing else, or an error with a code.
import assert from 'node:assert/strict';
import { LinAlgError, readBatchesSync, readMatrixSync } from 'eigenworks';
import { dice } from './dice.mjs';
import { randomTable } from './table-files.mjs';

const NOTED_CHARACTERS = 2000;

/** The file in batches, or the `ERR_PARSE` that it gets. */
function attempt(text, options, rows) {
  const bytes = Buffer.from(text);
  try {
    return rows ? [...readBatchesSync(bytes, { ...options, rows })] : [readMatrixSync(bytes, options)];
  } catch (error) {
    if (error instanceof LinAlgError && error.code === 'ERR_PARSE') return error;
    throw error;
  }
}

function assertContent(batches, table, cols) {
  const found = batches.flatMap((batch) => batch.toArray());
  assert.deepEqual(
    found,
    table.rows.map(({ cells }) => cells.slice(0, cols).map(({ value }) => value)),
  );
  const skipped = batches.flatMap(({ skippedLines }) => skippedLines);
  assert.deepEqual(
    table.summaryLines.filter((line) => !skipped.includes(line)),
    [],
  );
  if (table.names) assert.deepEqual(batches[0].columnNames?.length, cols);
  if (!table.labelled) return;
  assert.deepEqual(
    batches.flatMap(({ setAside }) => setAside[0].values),
    table.rows.map(({ label }) => label),
  );
}

/** What a user would answer when the error names an option. */
function answerTo({ message }, table) {
  const answers = {
    header: Boolean(table.names),
    delimiter: table.delimiter,
    decimal: table.decimal,
    summaries: 'skip',
  };
  const option = /ambiguous.*? Set (\w+)/.exec(message)?.[1];
  return option && (option in answers ? { [option]: answers[option] } : { header: answers.header });
}

export const searches = {
  tables(random, note) {
    const { integer, chance } = dice(random);
    const table = randomTable(random);
    const { text, complex, labelled, wholeColumns } = table;
    const width = table.rows[0].cells.length;
    const avoidsGaps = wholeColumns > 0 && wholeColumns < width && chance(0.5);
    const cols = avoidsGaps ? wholeColumns : width;
    const options = {
      ...(complex && chance(0.8) && { dtype: 'complex128' }),
      ...(avoidsGaps && { columns: Array.from({ length: cols }, (_, j) => j + Number(labelled)) }),
      ...(chance(0.2) && { header: Boolean(table.names) }),
    };
    const rows = chance(0.3) ? integer(1, 4) : undefined;
    note({ options, rows, text: text.slice(0, NOTED_CHARACTERS) });
    let result = attempt(text, options, rows);
    const answer = result instanceof Error && answerTo(result, table);
    if (answer) result = attempt(text, { ...options, ...answer }, rows);
    if (!(result instanceof Error)) return assertContent(result, table, cols);
    // A reader that refused every file would pass otherwise.
    const hasGaps = wholeColumns < width;
    const misleading = table.delimiter === ' ' ? table.titled || hasGaps : table.titled && hasGaps && !labelled;
    const flawed = cols > wholeColumns || (complex && !options.dtype);
    assert.ok(flawed || misleading, `A sound table was refused: ${result.message}`);
  },

  'bare-matrix-market'(random, note) {
    const { integer, chance, pick } = dice(random);
    const [rows, cols] = [integer(1, 6), integer(2, 7)];
    const value = pick([() => String(integer(1, 9)), () => (1 + random()).toFixed(3)]);
    const truth = Array.from({ length: rows }, (_, i) =>
      Array.from({ length: cols }, (_, j) => (i + j === 0 || chance(0.4) ? value() : '0')),
    );
    const entries = truth.flatMap((row, i) => row.flatMap((text, j) => (text === '0' ? [] : [[i + 1, j + 1, text]])));
    const gap = pick([' ', '   ', '\t']);
    const lines = [[rows, cols, entries.length], ...entries].map((words) => words.join(gap));
    const text = [...pick([[], ['% a note'], ['%', '% 3 notes'], ['# a note']]), ...lines].join('\n');
    note({ text });
    assert.match(attempt(text, {}).message ?? 'It was read as a table.', /format/);
    const [a] = attempt(text, { format: 'matrix-market' });
    assert.deepEqual(
      a.toArray(),
      truth.map((row) => row.map(Number)),
    );
  },
};
