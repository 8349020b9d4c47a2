// Lets our store fetch as the checkout would: from its remote, with its credentials.
import { GitError } from './git.js';

export interface Auth {
  serverUrl: string;
  token: string;
}

/** The names of the settings that a fetch needs. */
export const REMOTE_SETTINGS = /^(remote\.origin\.url|http\.|url\.|credential\.|core\.sshcommand)/;

function tokenSetting({ serverUrl, token }: Auth): string {
  const credentials = Buffer.from(`x-access-token:${token}`).toString('base64');
  return `http.${serverUrl}/.extraheader=AUTHORIZATION: basic ${credentials}`;
}

function singleQuoted(text: string): string {
  const escaped = text.replaceAll("'", String.raw`'\''`);
  return `'${escaped}'`;
}

/** Turns the output of `git config --null` into a value for GIT_CONFIG_PARAMETERS. */
export function remoteParameters(listed: string, auth: Auth | undefined): string {
  const entries = listed.split('\0').filter((entry) => entry !== '');
  const settings = entries.map((entry) => entry.replace('\n', '='));
  if (!settings.some((setting) => setting.startsWith('remote.origin.url='))) {
    throw new GitError('the repository has no remote named origin');
  }
  const hasCredentials = settings.some((setting) => setting.includes('extraheader='));
  if (auth?.token && !hasCredentials) settings.push(tokenSetting(auth));
  return settings.map(singleQuoted).join(' ');
}
