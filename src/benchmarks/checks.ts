// Checks for a built-in model's `checkParams`. The command line reports the `RangeError` that they throw as wrong
// usage.

export function checkWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
}

/** Refuses too large a model before any of it is built. The limit is a little under that on components. */
export function checkModelCount(count: number): void {
  if (count > 15_000_000) throw new RangeError(`these parameters make ${count} models; the limit is 15000000`);
}
