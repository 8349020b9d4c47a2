// Refuses shards that are not one whole suite.
import { groupBy, groupsOf } from '../shared/collections.js';
import type { Run } from '../shared/model.js';
import { listOf, quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';

/** `source` is where it was read from. */
export type SavedShard = NonNullable<Run['shard']> & { source: string };

const labelOf = ({ index, total }: SavedShard): string => `${index}/${total}`;

/** The suite with the most shards is taken to be the one that was meant. */
function referenceShard(shards: SavedShard[]): SavedShard | undefined {
  const suites = groupsOf(shards, ({ suite }) => suite);
  const [largest] = suites.sort((a, b) => b.length - a.length);
  return largest?.[0];
}

function refuseForeign(shards: SavedShard[], reference: SavedShard): void {
  const belongs = ({ suite, total, index }: SavedShard): boolean =>
    suite === reference.suite && total === reference.total && index <= total;
  const foreign = shards.find((shard) => !belongs(shard));
  if (!foreign) return;
  throw new UserError(
    `Shard ${labelOf(foreign)} in ${quote(foreign.source)} does not belong with ` +
      `shard ${labelOf(reference)} in ${quote(reference.source)}: ` +
      'its commit, number of shards, groups or filter differ. Merge the shards of one run only.',
  );
}

function refuseRepeated(shards: SavedShard[]): void {
  for (const [label, copies] of groupBy(shards, labelOf)) {
    if (copies.length === 1) continue;
    const sources = listOf(copies.map(({ source }) => quote(source)));
    throw new UserError(
      `Shard ${label} is there more than once, in ${sources}. Give \`results\` each shard once.`,
    );
  }
}

function refuseMissing(shards: SavedShard[], total: number, owner?: string): void {
  const present = new Set(shards.map(labelOf));
  const expected = Array.from({ length: total }, (_, index) => `${index + 1}/${total}`);
  const missing = expected.filter((label) => !present.has(label));
  if (missing.length === 0) return;
  const labels = listOf(missing) + (owner === undefined ? '' : ` of ${quote(owner)}`);
  const subject = missing.length === 1 ? `Shard ${labels} is` : `Shards ${labels} are`;
  throw new UserError(
    `${subject} missing from \`results\`. ` +
      'Give `results` the `report-dir` of every shard, even a failed one. On GitHub, upload ' +
      'each with `if: ${{ !cancelled() }}`.',
  );
}

/** `owner` names the package, if there are several. */
export function checkShards(shards: SavedShard[], owner?: string): void {
  const reference = referenceShard(shards);
  if (!reference) return;
  refuseForeign(shards, reference);
  refuseRepeated(shards);
  refuseMissing(shards, reference.total, owner);
}
