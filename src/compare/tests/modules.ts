// In a project a function is known by its file and its name, since every module may have a
// `server`. `r/written/modules.R` writes the file into the name wherever a test says which file it
// loads.
import { groupBy, keyOf, unique } from '../../shared/collections.js';
import type { Definition, PackageName, Side } from '../../shared/model.js';

const MARK = '__in__';
const NAME_IN_FILE = /[\p{L}\p{N}_.]+__in__\w+/gu;

export const withoutFile = (name: string): string => name.split(MARK, 1).join('');

/** R replaces each byte. */
const withFile = (name: string, file: string): string =>
  name +
  MARK +
  Buffer.from(file)
    .toString('latin1')
    .replace(/[^A-Za-z0-9]/g, '_');

function namesInSeveralFiles({ packageNames = [] }: Side): string[] {
  const byName = groupBy(packageNames, ([name]) => name);
  const shared = [...byName].filter(
    ([, same]) => unique(same.map(([, , facts]) => facts?.file)).length > 1,
  );
  return shared.map(([name]) => name);
}

/** Any other name loses its file, so that a function which moves is still the same. */
function keepingFilesOf(shared: Set<string>, side: Side): Side {
  const plain = (code: string): string =>
    code.replace(NAME_IN_FILE, (name) =>
      shared.has(withoutFile(name)) ? name : withoutFile(name),
    );
  const rewritten = (definition: Definition): Definition => ({
    ...definition,
    calls: definition.calls?.map(([code, functions]) => [plain(code), functions.map(plain)]),
    innerCalls: definition.innerCalls?.map(plain),
    inputCalls: definition.inputCalls?.map(plain),
  });
  const packageNames = side.packageNames?.flatMap((own): PackageName[] => {
    const [name, hash, facts] = own;
    if (!shared.has(name) || facts?.file === undefined) return [own];
    return [own, [withFile(name, facts.file), hash, facts]];
  });
  const definitions = side.definitions.map(rewritten);
  return { ...side, packageNames, definitions, looseCode: side.looseCode?.map(rewritten) };
}

/** A file that does not parse proves nothing, so what the base had there is not gone. */
function withNamesOfUnparsedFiles(head: Side, base: Side): Side {
  const { packageNames = [], unparsedFiles = [] } = head;
  // A function may have moved into a file that is newly broken.
  if (unparsedFiles.every((file) => base.unparsedFiles?.includes(file))) return head;
  const known = new Set(packageNames.map(([name, , facts]) => keyOf(name, facts?.file)));
  const unseen = base.packageNames?.filter(
    ([name, , facts]) => !known.has(keyOf(name, facts?.file)),
  );
  return { ...head, packageNames: [...packageNames, ...(unseen ?? [])] };
}

/** Both sides, with one spelling for each function. */
export function withCommonNames(base: Side, givenHead: Side): [base: Side, head: Side] {
  const head = withNamesOfUnparsedFiles(givenHead, base);
  const hasFiles = ({ packageNames = [] }: Side): boolean =>
    packageNames.some(([, , facts]) => facts?.file !== undefined);
  if (!hasFiles(base) && !hasFiles(head)) return [base, head];

  // A base that an earlier release stored has no files.
  const areComparable = hasFiles(base) && hasFiles(head);
  const shared = new Set(areComparable ? [base, givenHead].flatMap(namesInSeveralFiles) : []);
  return [keepingFilesOf(shared, base), keepingFilesOf(shared, head)];
}
