// The browser's storage, which may be refused or full. What it will not take is kept in memory.

const PREFIX = "tfpu:";

export class Shelf {
  private readonly refused = new Map<string, string>();

  constructor(private readonly storage: () => Storage) {}

  /** Whether a reload would find all that has been set. */
  get isSaved(): boolean {
    return this.refused.size === 0;
  }

  private attempt<T>(act: (storage: Storage) => T): T | null {
    try {
      return act(this.storage());
    } catch {
      return null;
    }
  }

  keys(): string[] {
    const stored = (this.attempt(Object.keys) ?? []).filter((key) => key.startsWith(PREFIX));
    return [...new Set([...stored.map((key) => key.slice(PREFIX.length)), ...this.refused.keys()])];
  }

  get(key: string): string | null {
    return this.refused.get(key) ?? this.attempt((storage) => storage.getItem(PREFIX + key));
  }

  set(key: string, value: string): void {
    this.refused.set(key, value);
    for (const [waiting, text] of this.refused) {
      this.attempt((storage) => {
        storage.setItem(PREFIX + waiting, text);
        this.refused.delete(waiting);
      });
    }
  }

  remove(key: string): void {
    this.refused.delete(key);
    this.attempt((storage) => {
      storage.removeItem(PREFIX + key);
    });
  }
}
