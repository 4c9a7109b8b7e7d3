function refuse(name: string, expected: string, value: unknown): never {
  throw new RangeError(`${name} must be ${expected}, not ${typeof value === 'string' ? `"${value}"` : String(value)}`);
}

export function checkTime(name: string, value: unknown): number {
  return typeof value === 'number' && value >= 0 ? value : refuse(name, 'a number >= 0', value);
}

/** Throws unless `value` is a whole number from `least`, or `Infinity`, which stands for no limit. */
export function checkCount(name: string, value: number, least: number): void {
  if (value >= least && (Number.isInteger(value) || value === Infinity)) return;
  refuse(name, `a whole number >= ${least}, or Infinity`, value);
}

/** Throws for NaN or an infinity, one of which would spoil every statistic from then on. */
export function checkFinite(name: string, value: number): number {
  return Number.isFinite(value) ? value : refuse(name, 'a finite number', value);
}
