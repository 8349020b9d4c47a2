// Reads what a step says to the runner, by the runner's rules.

const COMMAND = /^\s*::([\w-]+) ?(.*?)::(.*)/;
// The runner still obeys this older form, anywhere in a line.
const OLD_COMMAND = /##\[([\w-]+) ?(.*?)\](.*)/;

function propertiesIn(text: string): Record<string, string | undefined> {
  const pairs = text.split(',').map((pair) => pair.split('=').map(decodeURIComponent));
  return Object.fromEntries(pairs);
}

/** The workflow commands in a log. */
export function commandsIn(log: string) {
  const commands = [];
  for (const logLine of log.split(/\r\n|\r|\n/)) {
    const match = COMMAND.exec(logLine) ?? OLD_COMMAND.exec(logLine);
    if (!match) continue;
    const [, name, properties, escaped] = match;
    const { file = '', line = '' } = propertiesIn(properties);
    const message = escaped.replace(/%(0A|0D|25)/g, decodeURIComponent);
    commands.push({ name, place: `${file}:${line}`, message });
  }
  return commands;
}

/** The outputs in the text of GITHUB_OUTPUT. */
export function outputsIn(text: string) {
  const outputs: Record<string, string> = {};
  for (const [, name, , value] of text.matchAll(/^(\S+)<<(\S+)\n(.*)\n\2$/gm)) {
    outputs[name] = value;
  }
  return outputs;
}
