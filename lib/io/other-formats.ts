// Formats that are not read. They are named for what they are, with the way to convert them.
import { fileError } from './faults.js';

interface OtherFormat {
  what: string;
  remedy: string;
  /** Its first bytes, as Latin-1. */
  magic?: string[];
  extension?: RegExp;
}

const SAVE_AS_CSV = 'Save the sheet as CSV, and read that.';

const OTHER_FORMATS = {
  xlsx: { what: 'an Excel workbook (.xlsx)', remedy: SAVE_AS_CSV, extension: /\.xls[xmb]$/i },
  ods: { what: 'an OpenDocument spreadsheet (.ods)', remedy: SAVE_AS_CSV },
  xls: { what: 'an Excel workbook (.xls)', remedy: SAVE_AS_CSV, magic: ['\xd0\xcf\x11\xe0'] },
  mat: {
    what: 'a MATLAB file (.mat)',
    remedy: "In MATLAB, call writematrix(A, 'a.csv'). In Python, numpy.save('a.npy', scipy.io.loadmat(path)['A']).",
    magic: ['MATLAB 5.0 MAT-file', 'MATLAB 7.3 MAT-file'],
    extension: /\.mat$/i,
  },
  arrow: {
    what: 'an Arrow or Feather file',
    remedy: "Save it as Parquet, or open it with apache-arrow's tableFromIPC and pass the table to readMatrix.",
    magic: ['ARROW1\0', 'FEA1\0', '\xff\xff\xff\xff'],
  },
  hdf5: { what: 'an HDF5 file', remedy: 'Read the array with h5py, and numpy.save it.', magic: ['\x89HDF'] },
  pickle: {
    what: 'a Python pickle',
    remedy: 'Load it in Python, and save it with numpy.save or to_parquet.',
    magic: ['\x80\x02', '\x80\x03', '\x80\x04', '\x80\x05'],
  },
  r: { what: 'an R data file', remedy: 'Load it in R, and call write.csv.', magic: ['X\n\0\0\0', 'RDX2\n', 'RDX3\n'] },
  sqlite: { what: 'an SQLite database', remedy: 'Export the table as CSV.', magic: ['SQLite format 3\0'] },
  packed: {
    what: 'compressed by bzip2, xz, zstd or 7-Zip',
    remedy: 'Unpack it, or compress it with gzip.',
    magic: ['BZh91AY', '\xfd7zXZ', '(\xb5/\xfd', '7z\xbc\xaf'],
  },
} satisfies Record<string, OtherFormat>;

function refusal(source: string, { what, remedy }: OtherFormat): Error {
  return fileError(source, `this is ${what}, which eigenworks does not read. ${remedy}`);
}

/** `head` holds the first bytes. Text is read whatever its name, as Octave's .mat is. */
export function refuseOtherFormats(head: string, source: string): void {
  const formats: OtherFormat[] = Object.values(OTHER_FORMATS);
  const format =
    formats.find(({ magic }) => magic?.some((bytes) => head.startsWith(bytes))) ??
    formats.find(({ extension }) => head.includes('\0\0') && extension?.test(source));
  if (format) throw refusal(source, format);
}

/** Spreadsheets are zip files with these members. */
export function refuseSpreadsheets(members: string[], source: string): void {
  if (members.some((name) => name.startsWith('xl/'))) throw refusal(source, OTHER_FORMATS.xlsx);
  if (members.includes('mimetype') && members.includes('content.xml')) throw refusal(source, OTHER_FORMATS.ods);
}
