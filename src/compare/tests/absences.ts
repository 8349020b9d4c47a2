// What became of the tests that have no result in the head.
import type { Definition, Group, Side } from '../../shared/model.js';
import { isCutShort, isOfGroup } from '../../shared/repository-paths.js';
import type { LineMap } from '../line-map.js';
import type { Fate } from './fates.js';
import type { WrittenTest } from './written-tests.js';

export class Absences {
  private readonly skipReasonByFile = new Map<string | undefined, string | undefined>();

  constructor(
    private readonly head: Side,
    private readonly lineMap: LineMap,
    /** Files that could be read, and that an error stops on both sides. */
    private readonly stopped: Set<string>,
  ) {
    for (const { kind, status, file, reason } of head.tests) {
      if (kind === 'outside' && status === 'skipped') this.skipReasonByFile.set(file, reason);
    }
  }

  fateOf(old: WrittenTest, definition: Definition | undefined): Fate {
    const file = definition?.file ?? (old.file && this.lineMap.file(old.file));
    const isDeleted =
      !definition && old.definition?.name !== undefined && this.stopped.has(file ?? '');
    if (isCutShort(file, this.head) && !isDeleted) return { fate: 'unconfirmed' };

    const groups = this.groupsHolding(old, file, definition);
    const [group] = groups;
    if (group?.skipped && groups.every(({ skipped }) => skipped)) {
      const { cause, reason } = group.skipped;
      const hasMoved = group.name !== old.group || cause === 'slow';
      if (hasMoved) return { fate: 'moved', group: group.name };
      return { fate: 'skipped', reason: reason.replaceAll('`', '') };
    }

    const reason = this.skipReasonByFile.get(file);
    const isWritten = definition !== undefined || old.kind === 'script';
    if (isWritten && reason !== undefined) return { fate: 'skipped', reason };
    return { fate: definition ? 'not-run' : 'gone' };
  }

  /** A script has no definition, so its file shows where it is. */
  private groupsHolding(old: WrittenTest, file?: string, definition?: Definition): Group[] {
    const { groups } = this.head;
    if (definition) return groups.filter(({ name }) => name === definition.group);
    if (old.kind !== 'script') return [];
    return groups.filter((group) => isOfGroup(file, group));
  }
}
