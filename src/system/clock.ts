/** The time that each group has been running. Processes that share a group do not count twice. */
export class GroupClock {
  private readonly groups = new Map<string, { spent: number; running: number; since: number }>();

  constructor(
    private readonly limitMs: number,
    private readonly now: () => number = Date.now,
  ) {}

  /** Returns the function that ends this stretch. */
  start(name: string): () => void {
    const group = this.groups.get(name) ?? { spent: 0, running: 0, since: 0 };
    this.groups.set(name, group);
    if (group.running++ === 0) group.since = this.now();
    return () => {
      if (--group.running === 0) group.spent += this.now() - group.since;
    };
  }

  elapsedMs(name: string): number {
    const group = this.groups.get(name);
    return group ? group.spent + (group.running > 0 ? this.now() - group.since : 0) : 0;
  }

  isOver(name: string): boolean {
    return this.elapsedMs(name) >= this.limitMs;
  }
}
