interface Stopwatch {
  spentMs: number;
  processes: number;
  runningSince: number;
}

/** The time that each group has been running. Processes that share a group do not count twice. */
export class GroupClock {
  private readonly groups = new Map<string, Stopwatch>();

  constructor(
    private limitMs: number,
    private readonly now: () => number = Date.now,
  ) {}

  /** Returns the function that ends this stretch. */
  start(name: string): () => void {
    const group = this.groups.get(name) ?? { spentMs: 0, processes: 0, runningSince: 0 };
    this.groups.set(name, group);
    if (group.processes === 0) group.runningSince = this.now();
    group.processes++;
    return () => {
      group.processes--;
      if (group.processes === 0) group.spentMs += this.now() - group.runningSince;
    };
  }

  /** Forgets the time that has passed. */
  restart(limitMs: number): void {
    this.limitMs = limitMs;
    for (const group of this.groups.values()) {
      group.spentMs = 0;
      group.runningSince = this.now();
    }
  }

  elapsedMs(name: string): number {
    const group = this.groups.get(name);
    if (!group) return 0;
    const currentMs = group.processes > 0 ? this.now() - group.runningSince : 0;
    return group.spentMs + currentMs;
  }

  isOver(name: string): boolean {
    return this.elapsedMs(name) >= this.limitMs;
  }
}
