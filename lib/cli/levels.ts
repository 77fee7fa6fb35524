/** The values of a category: in the order of numbers if they all are that, and otherwise in that of the alphabet, as R has them. */
export function sortLevels(levels: Iterable<string>): string[] {
  const all = [...levels];
  if (all.every((level) => level !== '' && Number.isFinite(Number(level))))
    return all.sort((p, q) => Number(p) - Number(q));
  return all.sort(new Intl.Collator('en').compare);
}
