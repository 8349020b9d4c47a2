import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EventFile } from '../../../../src/run/suite/process/events.js';
import { directory } from '../../../support/files.js';

const eventsOf = (text: string) => [
  ...new EventFile(join(directory({ events: text }), 'events')).read(),
];
const line = (number: number) => `${number} {"event":"raised"}\n`;

test('half a line at the end, as a killed R leaves, is no hole', () => {
  expect(eventsOf(line(1) + line(2) + '3 {"ev')).toHaveLength(2);
});

test.each([line(1) + line(3), line(1) + '2 {"ev' + line(3)])('%j has a hole', (text) => {
  expect(() => eventsOf(text)).toThrow(/incomplete/);
});
