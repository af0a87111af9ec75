import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Lexer, plainRun } from '../../src/languages/perl/lexer.ts';
import { settings } from '../support/fuzzing.js';

const PLAIN = plainRun(['use'], ['.pm']);
const PIECES = [
  ...[' ', '\n', '\n=pod\n', '\n=cut\n', '<<E', '\nE\n', '"a;"', "'b}'", "'c.pm'", '"\\""', '# use\n'],
  ...'; ; , { } ( ) [ ] use use a A::b $a @a $ @ % & * $# :: -> => = - . / < > ? \\ " \' ` 1 v1 s y q sub'.split(
    ' ',
  ),
];

/** Each sought token, with the depth of its braces. */
function sought(text, skips) {
  const [lexer, found] = [new Lexer(text), []];
  let [depth, count] = [0, 0];
  for (let token; (token = lexer.next()); count++) {
    const sign = token.kind === 'operator' ? token.text : undefined;
    depth += sign === '{' ? 1 : sign === '}' ? -1 : 0;
    if (/^(?:command |word use$|string [^]*\.pm$)/.test(`${token.kind} ${token.text}`)) {
      found.push({ ...token, depth });
    }
    if (skips && ';,{}'.includes(sign)) lexer.skip(PLAIN);
  }
  return { found, count };
}

test('passing over plain Perl loses no token that is sought, and makes none up', () => {
  const code = fc
    .array(fc.constantFrom(...PIECES), { maxLength: 12 })
    .map((pieces) => `;${pieces.join('')}; use`);
  fc.assert(
    fc.property(code, (text) => void expect(sought(text, true).found).toEqual(sought(text, false).found)),
    settings(20_000),
  );
  expect(sought('; my $a = f($b->{c}, "d"); use', true).count).toBe(3);
});
