import { readdirSync, readlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readBatches, readMatrix, readMatrixSync, writeMatrix } from 'eigenworks';
import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { temporaryFile } from '../support/process.mjs';

const file = (kind, body) => `%%MatrixMarket matrix ${kind}\n${body.replaceAll(';', '\n')}\n`;
const entries = (a) => a.toArray().map((row) => row.map((z) => (typeof z === 'number' ? z + 0 : [z.re + 0, z.im + 0])));
const forms = [readMatrix, readMatrixSync];

test.each([
  [
    'coordinate real general',
    '% note;;2 3 3;1 1 -.5;2 3 1e2;2 1 2.5D-1',
    [
      [-0.5, 0, 0],
      [0.25, 0, 100],
    ],
  ],
  ['coordinate real general', '1 1 2;1 1 1;1 1 2', [[3]]],
  ['coordinate real general', '0 0 0', []],
  [
    'coordinate integer symmetric',
    '2 2 2;1 1 4;2 1 7',
    [
      [4, 7],
      [7, 0],
    ],
  ],
  [
    'coordinate real symmetric',
    '2 2 1;1 2 7',
    [
      [0, 7],
      [7, 0],
    ],
  ],
  [
    'coordinate pattern symmetric',
    '2 2 1;2 1',
    [
      [0, 1],
      [1, 0],
    ],
  ],
  [
    'coordinate real skew-symmetric',
    '2 2 1;2 1 3',
    [
      [0, -3],
      [3, 0],
    ],
  ],
  [
    'coordinate complex general',
    '1 2 1;1 2 3 4',
    [
      [
        [0, 0],
        [3, 4],
      ],
    ],
  ],
  [
    'coordinate complex symmetric',
    '2 2 1;2 1 3 4',
    [
      [
        [0, 0],
        [3, 4],
      ],
      [
        [3, 4],
        [0, 0],
      ],
    ],
  ],
  [
    'coordinate complex skew-symmetric',
    '2 2 1;2 1 3 4',
    [
      [
        [0, 0],
        [-3, -4],
      ],
      [
        [3, 4],
        [0, 0],
      ],
    ],
  ],
  [
    'COORDINATE Complex Hermitian',
    '2 2 2;1 1 1 0;2 1 3 4',
    [
      [
        [1, 0],
        [3, -4],
      ],
      [
        [3, 4],
        [0, 0],
      ],
    ],
  ],
  [
    'array real general',
    '2 3;1;2;3;4;5;6',
    [
      [1, 3, 5],
      [2, 4, 6],
    ],
  ],
  [
    'array integer symmetric',
    '2 2;1;2;3',
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    'array real skew-symmetric',
    '3 3;1;2;3',
    [
      [0, -1, -2],
      [1, 0, -3],
      [2, 3, 0],
    ],
  ],
  [
    'array complex hermitian',
    '2 2;1 0;2 3;4 0',
    [
      [
        [1, 0],
        [2, -3],
      ],
      [
        [2, 3],
        [4, 0],
      ],
    ],
  ],
])('%s: %s', async (kind, body, expected) => {
  const path = temporaryFile(file(kind, body));
  expect(entries(await readMatrix(path))).toEqual(expected);
  expect(entries(readMatrixSync(pathToFileURL(path)))).toEqual(expected);
});

const long = file('array real general', `20000 1;${Array.from({ length: 20000 }, (_, k) => k).join(';')}`);
test.each([
  ['CR LF', long.replaceAll('\n', '\r\n')],
  ['CR', long.replaceAll('\n', '\r')],
  ['no last line end', long.trim()],
  ['a byte-order mark', `\ufeff${long}`],
  ['UTF-16', Buffer.from(`\ufeff${long}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${long}`, 'utf16le').swap16()],
])('a long file with %s', async (_, content) => {
  const { data } = await readMatrix(temporaryFile(content));
  expect([data.length, data.every((x, k) => x === k)]).toEqual([20000, true]);
});

test.each([
  ['', 1, 1, /empty/],
  ['1,2\n3,4\n', 1, 1, /must start with/],
  [file('coordinate quaternion general', ''), 1, 34, /expected one of real/],
  [file('array pattern general', '1 1'), 1, 29, /pattern/],
  [file('array real general', '% only'), 3, 1, /before its size line/],
  [file('array real symmetric', '2 3'), 2, 3, /square/],
  [file('array real general', '1 2;1'), 4, 1, /after 1 of its 2/],
  [file('array real general', '1 1;1;2'), 4, 1, /more/],
  [file('array real general', '1 1;0x10'), 3, 1, /not a number/],
  [file('coordinate real general', '2 2 1;1 1 1,5'), 3, 5, /decimal point/],
  [file('coordinate real general', '2 2 1;1  3 1'), 3, 4, /from 1 to 2/],
  [file('coordinate real general', '2 2 1;0 1 1'), 3, 1, /from 1 to 2/],
  [file('coordinate real general', '2 2 1;1 1'), 3, 4, /row column value/],
  [file('coordinate real symmetric', '2 2 2;2 1 1;1 2 1'), 4, 1, /one triangle/],
  [file('coordinate real skew-symmetric', '2 2 1;1 1 1'), 3, 5, /diagonal/],
])('%j is refused at line %i, column %i', (content, line, column, message) =>
  expectFailure(forms, [temporaryFile(content)], { ...coded('ERR_PARSE', message), line, column }),
);

test('an impossible header is refused', () =>
  expectFailure(forms, [temporaryFile(file('coordinate real general', '1000000 1000000 0'))], coded('ERR_TOO_LARGE')));

test('a missing file keeps the error of node:fs', () => expectFailure(forms, ['no-such.mtx'], { code: 'ENOENT' }));

test('reading can be aborted', async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort('stop') };
  await expect(readMatrix(temporaryFile(long), options)).rejects.toBe('stop');
});

/** The files in this folder that the process has open. */
function openIn(folder) {
  const target = (fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      // The listing's own descriptor is gone by now.
      return '';
    }
  };
  return readdirSync('/proc/self/fd')
    .map(target)
    .filter((path) => path.startsWith(folder));
}

test.runIf(process.platform === 'linux').each([
  ['readMatrix', long, readMatrix],
  ['readMatrix of a gzipped file', gzipSync(long, { level: 0 }), readMatrix],
  [
    'readBatches',
    '1,2\n'.repeat(100000),
    async (path, options) => {
      for await (const _ of readBatches(path, options));
    },
  ],
  ['writeMatrix', '', (path, options) => writeMatrix(join(dirname(path), 'b.csv'), new Float64Array(400000), options)],
])('an aborted %s has closed its file when it rejects', async (_, content, run) => {
  const path = temporaryFile(content, 'a');
  for (const schedule of [(abort) => abort(), setImmediate]) {
    const controller = new AbortController();
    let whileRunning;
    const onProgress = () => {
      whileRunning ??= openIn(dirname(path));
      schedule(() => controller.abort('stop'));
    };
    const outcome = await run(path, { signal: controller.signal, onProgress }).catch((error) => [
      error,
      openIn(dirname(path)),
    ]);
    expect([whileRunning.length, outcome]).toEqual([1, ['stop', []]]);
  }
});

test.runIf(process.platform === 'linux')('leaving readBatches early closes the file', async () => {
  const path = temporaryFile('1,2\n'.repeat(100000), 'a.csv');
  for await (const _ of readBatches(path)) break;
  expect(openIn(dirname(path))).toEqual([]);
});

describeWithData('published Matrix Market files', () => {
  test.each([
    ['494_bus', 494, 494, 1666],
    ['jagmesh7', 1138, 1138, 7450],
    ['plskz362', 362, 362, 1760],
    ['west0479', 479, 479, 1888],
    ['illc1033', 1033, 320, 4719],
  ])('%s', async (name, rows, cols, nonzeros) => {
    const a = await readMatrix(dataPath('matrix-market', `${name}.mtx`));
    expect([a.rows, a.cols, a.data.filter((x) => x !== 0).length]).toEqual([rows, cols, nonzeros]);
  });
});

test('a coordinate file can stay sparse', async () => {
  const path = temporaryFile(file('coordinate real skew-symmetric', '90000 90000 2;90000 1 4;90000 1 1'));
  const a = await readMatrix(path, { sparse: true });
  expect([a.constructor.name, a.get(89999, 0), a.get(0, 89999), a.get(1, 1)]).toEqual(['SparseMatrix', 5, -5, 0]);
  await expectFailure(forms, [path], coded('ERR_TOO_LARGE', /options.sparse/));
});
