// The parts of a text that differ between two runs of the same code.

// Windows' short form of a name, such as JANEDO~1. R uses it in a path that has a space.
const SHORT_NAME = String.raw`[^\s/\\~]{1,6}~\d+(?:\.\w{1,3})?`;
const SLASHES = String.raw`[/\\]+`;
// Our own directories, and R's, end in six random characters.
const OWN_NAME = String.raw`(?:(?:build|copy|sources|r|task)-|Rtmp)\w{6}`;
const OWN_DIRECTORY = new RegExp(`<tmp>(?:${SLASHES}(?:${OWN_NAME}|${SHORT_NAME}))+`, 'g');
// As `tempfile()` names them: after the process and a random number, in hexadecimal.
const IN_TEMPORARY_DIRECTORY = /<tmp>[^\s'"`]*/g;
const TEMPORARY_NAME = /\bfile[0-9a-f]{6,}/g;
const ADDRESS = /(?<=<|(?:environment|env|pointer|bytecode|address):? ?)(?:0x|0000)[0-9a-f]{4,}/gi;

/** With either kind of slash, and each name in its long or its short form. */
function spellingsOnWindows(path: string): RegExp {
  const literal = (name: string): string => name.replace(/[$()+.[\]^{}]/g, '\\$&');
  const [drive = '', ...names] = path.split(/[/\\]+/).map(literal);
  const eitherForm = names.map((name) => `(?:${name}|${SHORT_NAME})`);
  return new RegExp([drive, ...eitherForm].join(SLASHES), 'gi');
}

/** `scratch` holds all of our temporary files. */
export function withoutTemporaryDirectories(text: string, scratch: string): string {
  const spellings = scratch.startsWith('/') ? scratch : spellingsOnWindows(scratch);
  return text.replaceAll(spellings, '<tmp>').replace(OWN_DIRECTORY, '<tmp>');
}

/** Figures stay, since another figure is another failure. */
export function withoutPathsAndAddresses(text: string, scratch: string): string {
  return withoutTemporaryDirectories(text, scratch)
    .replace(IN_TEMPORARY_DIRECTORY, (path) => path.replace(/[0-9a-f]{6,}/g, '_'))
    .replace(TEMPORARY_NAME, 'file_')
    .replace(ADDRESS, '_');
}
