// Keeps unsaved work in the browser's local storage. The keys include the served folder, since the same port may serve
// another folder later.

export interface Draft {
  /** The version of the file that the draft was made from. */
  readonly version?: string;
  readonly value: unknown;
}

/** The drafts of one folder. Each tab has its own, so that two tabs on one file do not overwrite each other's. */
export class Drafts {
  private readonly tab = sessionStorage.getItem('tab') ?? crypto.getRandomValues(new Uint32Array(2)).join('-');

  constructor(private readonly folder: string) {
    sessionStorage.setItem('tab', this.tab);
  }

  has(name: string): boolean {
    return this.keysOf(name).length > 0;
  }

  /** Returns this tab's draft, or else takes over another tab's. If that tab is still open, it writes its own again. */
  take(name: string): Draft | undefined {
    const own = this.stemOf(name) + this.tab;
    const keys = this.keysOf(name);
    const key = keys.includes(own) ? own : keys.at(0);
    if (key === undefined) return undefined;
    const draft = JSON.parse(localStorage.getItem(key) as string) as Draft;
    localStorage.removeItem(key);
    this.write(name, draft);
    return draft;
  }

  /**
   * Returns false if the storage is full. An older draft is then dropped too, so that it cannot pass for the latest.
   */
  write(name: string, draft: Draft): boolean {
    try {
      localStorage.setItem(this.stemOf(name) + this.tab, JSON.stringify(draft));
      return true;
    } catch {
      this.remove(name);
      return false;
    }
  }

  remove(name: string): void {
    localStorage.removeItem(this.stemOf(name) + this.tab);
  }

  private keysOf(name: string): string[] {
    return Object.keys(localStorage).filter((key) => key.startsWith(this.stemOf(name)));
  }

  private stemOf(name: string): string {
    return `draft 1 ${JSON.stringify([this.folder, name])} `;
  }
}
