import { expect, test } from 'vitest';
import { GroupClock } from '../../../../src/shared/system/clock.js';

test("a group's time counts once while processes share it, and not while another group runs", () => {
  let now = 0;
  const clock = new GroupClock(10, () => now);
  const stops = [clock.start('a'), clock.start('a')];
  now = 6;
  for (const stop of stops) stop();
  now = 100;
  clock.start('a');
  now = 103;
  expect([clock.elapsedMs('a'), clock.isOver('a')]).toEqual([9, false]);
  now = 104;
  expect(clock.isOver('a')).toBe(true);
});

test('after a restart only the time from then on counts, against the new limit', () => {
  let now = 0;
  const clock = new GroupClock(Infinity, () => now);
  const stop = clock.start('a');
  now = 20;
  stop();
  clock.start('a');
  now = 50;
  clock.restart(10);
  now = 59;
  expect([clock.elapsedMs('a'), clock.isOver('a')]).toEqual([9, false]);
  now = 60;
  expect(clock.isOver('a')).toBe(true);
});
