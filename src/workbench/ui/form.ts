import { readTime } from '../../files/reading/clock-time.js';
import { readNumber } from './format.js';

/** Reads a form that has been submitted. A wrong entry throws, with its label. */
export class FormEntries {
  private readonly data: FormData;

  constructor(event: SubmitEvent) {
    event.preventDefault();
    this.data = new FormData(event.currentTarget as HTMLFormElement);
  }

  text(name: string): string {
    return (this.data.get(name) as string | null) ?? '';
  }

  /** It may be written as in CD++, and is then in milliseconds. */
  time(name: string, label: string): number | undefined {
    return readTime(this.text(name).trim()) ?? this.number(name, label);
  }

  /** Nothing stands for an empty entry. */
  number(name: string, label: string): number | undefined {
    const text = this.text(name);
    if (text.trim() === '') return undefined;
    if (!Number.isNaN(readNumber(text))) return readNumber(text);
    throw new Error(`${label} must be a number, such as 100, 0.5 or 1e6, not ${JSON.stringify(text)}`);
  }
}
