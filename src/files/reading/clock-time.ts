/** `hh:mm:ss:mmm`, with any number of digits in each field, and perhaps a fifth for a fraction of a millisecond. */
export const TIME = /\d+(?: *: *\d+){3}(?: *: *(?:\d+\.?\d*|\.\d+)(?:e-\d+)?)?/y;

/** Reads `hh:mm:ss:mmm` as milliseconds. Returns undefined if the text is not such a time. */
export function readTime(text: string): number | undefined {
  TIME.lastIndex = 0;
  if (TIME.exec(text)?.[0] !== text) return undefined;
  const [hours, minutes, seconds, milliseconds, fraction = 0] = text.split(':').map(Number);
  const time = ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds + fraction;
  return time < Infinity ? time : undefined;
}

/** Writes milliseconds as `hh:mm:ss:mmm`. CD++ 4.1 always writes the fifth field, and classic CD++ has none. */
export function spellTime(timeMs: number, alwaysHasFraction: boolean): string {
  const whole = Math.floor(timeMs);
  const fields = [whole / 3_600_000, (whole / 60_000) % 60, (whole / 1000) % 60, whole % 1000];
  const text = fields.map((value, index) => String(Math.floor(value)).padStart(index === 3 ? 3 : 2, '0')).join(':');
  return alwaysHasFraction || timeMs > whole ? `${text}:${Number((timeMs - whole).toPrecision(6))}` : text;
}
