import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWith, file, reqprov, tree } from '../support/tools.js';

describeWith(['dpkg-query'], "the cache of the host's commands", () => {
  const script = file('#!/bin/sh\ngzip\n');
  const needs = (home) =>
    reqprov(['run', 'shell.req', script, '--index', 'dpkg'], { env: { XDG_CACHE_HOME: home } });

  /** Fills a cache, changes it, and runs again. */
  function after(change) {
    const home = tree();
    expect(needs(home).lines).toEqual(['gzip']);
    const path = `${home}/reqprov/${readdirSync(`${home}/reqprov`)[0]}`;
    writeFileSync(path, change(readFileSync(path, 'utf8').replaceAll('"gzip"', '"cached"')));
    return needs(home);
  }

  test('answers the second run', () => expect(after((text) => text).lines).toEqual(['cached']));

  test.each([
    ['of another database', (text) => `1${text}`],
    ['cut short', (text) => text.slice(0, -10)],
    ['damaged', (text) => text.replaceAll('"cached"', '"')],
  ])('is not believed if it is %s', (_, change) => {
    expect(after(change)).toMatchObject({ lines: ['gzip'], stderr: '' });
  });

  test('need not be writable', () => expect(needs(script)).toMatchObject({ lines: ['gzip'], stderr: '' }));
});
