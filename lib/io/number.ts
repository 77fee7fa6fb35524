const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))d([+-]?\d+)$/i;
const SPECIAL = /^([+-]?)(?:(nan)|inf|infinity)$/i;

/** Reads a number as C, Python or Fortran writes it. Unlike `Number`, it refuses '', '0x10' and the like. */
export function parseNumber(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  const fortran = FORTRAN.exec(text);
  if (fortran) return Number(`${fortran[1]}e${fortran[2]}`);
  const special = SPECIAL.exec(text);
  if (special) return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
  return undefined;
}
