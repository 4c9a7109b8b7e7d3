// Unsaved work, in the browser's storage. It belongs to a folder, since one port may serve another tomorrow.

export interface Draft {
  /** Of the file that it was made from. */
  readonly version?: string;
  readonly value: unknown;
}

export class Drafts {
  constructor(private readonly folder: string) {}

  has(name: string): boolean {
    return localStorage.getItem(this.keyOf(name)) !== null;
  }

  read(name: string): Draft | undefined {
    return (JSON.parse(localStorage.getItem(this.keyOf(name)) ?? 'null') as Draft | null) ?? undefined;
  }

  /** False if there is no room. An older draft is then dropped too, so that it cannot pass for the latest. */
  write(name: string, draft: Draft): boolean {
    try {
      localStorage.setItem(this.keyOf(name), JSON.stringify(draft));
      return true;
    } catch {
      this.remove(name);
      return false;
    }
  }

  remove(name: string): void {
    localStorage.removeItem(this.keyOf(name));
  }

  private keyOf(name: string): string {
    return `draft 1 ${JSON.stringify([this.folder, name])}`;
  }
}
