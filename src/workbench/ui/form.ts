import { readTime } from '../../files/reading/clock-time.js';
import { readNumber } from './format.js';

/** Reads a form that has been submitted. An invalid entry throws an error that names its label. */
export class FormEntries {
  private readonly data: FormData;

  constructor(event: SubmitEvent) {
    event.preventDefault();
    this.data = new FormData(event.currentTarget as HTMLFormElement);
  }

  text(name: string): string {
    return (this.data.get(name) as string | null) ?? '';
  }

  /** Reads a time, which may also be written as in CD++, and is then in milliseconds. */
  time(name: string, label: string): number | undefined {
    return readTime(this.text(name).trim()) ?? this.number(name, label);
  }

  /** Returns undefined for an empty entry. */
  number(name: string, label: string): number | undefined {
    const text = this.text(name);
    if (text.trim() === '') return undefined;
    if (!Number.isNaN(readNumber(text))) return readNumber(text);
    throw new Error(`${label} must be a number, such as 100, 0.5 or 1e6, not ${JSON.stringify(text)}`);
  }
}
