// The parts of a text that differ between two runs of the same code.

// Our own directories, and R's, end in six random characters.
const OWN_DIRECTORY = /<tmp>(?:[/\\]+(?:(?:build|copy|sources|r|task)-|Rtmp)\w{6})+/g;
// As `tempfile()` names them: after the process and a random number, in hexadecimal.
const IN_TEMPORARY_DIRECTORY = /<tmp>[^\s'"`]*/g;
const TEMPORARY_NAME = /\bfile[0-9a-f]{6,}/g;
const ADDRESS = /(?<=<|(?:environment|env|pointer|bytecode|address):? ?)(?:0x|0000)[0-9a-f]{4,}/gi;

/** `scratch` holds all of our temporary files. R writes it with either kind of slash on Windows. */
export function withoutTemporaryDirectories(text: string, scratch: string): string {
  const forward = scratch.replaceAll('\\', '/');
  const backward = scratch.replaceAll('/', '\\');
  const spellings = [backward.replaceAll('\\', '\\\\'), backward, forward];
  const marked = spellings.reduce((own, spelling) => own.replaceAll(spelling, '<tmp>'), text);
  return marked.replace(OWN_DIRECTORY, '<tmp>');
}

/** Figures stay, since another figure is another failure. */
export function withoutPathsAndAddresses(text: string, scratch: string): string {
  return withoutTemporaryDirectories(text, scratch)
    .replace(IN_TEMPORARY_DIRECTORY, (path) => path.replace(/[0-9a-f]{6,}/g, '_'))
    .replace(TEMPORARY_NAME, 'file_')
    .replace(ADDRESS, '_');
}
