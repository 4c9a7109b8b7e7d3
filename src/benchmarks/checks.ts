/** Throwing a RangeError from `checkParams` makes the command line report wrong usage. */
export function checkWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
}

/** A little under the kernel's limit on components, and known before anything is built. */
export function checkModelCount(count: number): void {
  if (count > 15_000_000) throw new RangeError(`these parameters make ${count} models; the limit is 15000000`);
}
