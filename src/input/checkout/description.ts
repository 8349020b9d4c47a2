// Reads a DESCRIPTION that R is not asked about: the base's in git, or another package's.

export type Description = Map<string, string>;

const NEEDED_TO_LOAD = ['Depends', 'Imports', 'LinkingTo'];
const INSTALLS_PACKAGES = /^(Depends|Imports|LinkingTo|Suggests|Enhances|Config\/Needs\/.*)$/;

export function readDescription(text: string): Description {
  const lines = text
    .replace(/^\ufeff/, '')
    .replace(/\r?\n[ \t]+/g, ' ')
    .split(/\r?\n/);
  const fields = lines.flatMap((line): [string, string][] => {
    const colon = line.indexOf(':');
    return colon > 0 ? [[line.slice(0, colon), line.slice(colon + 1).trim()]] : [];
  });
  return new Map(fields);
}

/** The items of a field that lists them, without white space. */
export function entriesOf(description: Description, field: string): string[] {
  const entries = (description.get(field) ?? '').split(',');
  return entries.map((entry) => entry.replace(/\s/g, '')).filter((entry) => entry !== '');
}

export const nameIn = (entry: string): string => entry.replace(/\(.*/, '');

/** Each package that a job installs for it, with the version that it asks for, as `cli(>=3)`. */
export function dependenciesOf(description: Description): string[] {
  const fields = [...description.keys()].filter((field) => INSTALLS_PACKAGES.test(field));
  const entries = fields.flatMap((field) => entriesOf(description, field));
  return entries.filter((entry) => nameIn(entry) !== 'R');
}

export function neededToLoad(description: Description): string[] {
  return NEEDED_TO_LOAD.flatMap((field) => entriesOf(description, field)).map(nameIn);
}
