import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MacroEngine } from '../../src/rpm/macros/engine.ts';
import { startEngine } from '../../src/rpm/macros/startup.ts';
import { settings } from '../support/fuzzing.js';
import { describeWith, exec, file, reqprov, tree } from '../support/tools.js';
import hardCases from './hard-macros.json';

const expand = (text, engine = new MacroEngine()) => engine.withLua(() => engine.expand(text));

describeWith(['rpm'], 'beside rpm --eval', () => {
  const define = [
    'a A',
    'e %{nil}',
    'n 3',
    'p(ab:c) [%0|%1|%2|%*|%**|%#|%{-a}|%{-b}|%{-b*}|%{-c:C}|%{!-c:NC}]',
    'r(-) <%1|%*|%#>',
    'outer() %{define local L}%{r %1 %local}%{r}',
  ];

  async function expectAgreement(text, engine) {
    const { stdout, status } = exec(['rpm', ...define.flatMap((macro) => ['-D', macro]), '--eval', text]);
    const echoes = () =>
      engine.messages.flatMap(({ level, text: said }) => (level === 'echo' ? `${said}\n` : [])).join('');
    expect(
      await expand(text, engine).then(
        (result) => `${echoes()}${result}\n`,
        () => 'error',
      ),
    ).toBe(status === 0 ? stdout : 'error');
  }

  test.each(hardCases)('%j', (text) => expectAgreement(text, startEngine({ define, allowShell: true })));

  test('generated macros and expressions', async () => {
    const join = (parts) => parts.join('');
    const name = fc.constantFrom('a', 'e', 'n', 'p', 'r', 'outer', 'x', 'y', '1', '*', '#', '-a');
    const { text } = fc.letrec((tie) => ({
      text: fc.array(tie('piece'), { maxLength: 4 }).map(join),
      piece: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('w', ' ', '.', '/', '%%', ' -a', ' -b v', '\n'),
        fc.tuple(fc.constantFrom('%', '%?', '%!?'), name, fc.constantFrom(' ', '.')).map(join),
        fc.tuple(fc.constantFrom('%{', '%{?', '%{!?'), name, fc.constant('}')).map(join),
        fc
          .tuple(
            fc.constantFrom('%{', '%{?', '%{!?'),
            name,
            fc.constantFrom(':', ' '),
            tie('text'),
            fc.constant('}'),
          )
          .map(join),
        fc
          .tuple(
            fc.constantFrom(
              '%{define x v',
              '%{global y v',
              '%{define x(a) v',
              '%{expand:',
              '%{shrink:',
              '%{basename:',
              '%{dirname:',
              '%{suffix:',
            ),
            tie('text'),
            fc.constant('}'),
          )
          .map(join),
        fc.constantFrom('%{undefine a}', '%{undefine y}'),
        tie('sum').map((sum) => `%[${sum}]`),
      ),
      sum: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('0', '1', '7', '%n', '0%{?u}', '"s"'),
        fc
          .tuple(tie('sum'), fc.constantFrom('+', '-', '*', '/', '&&', '||', '==', '<', '>='), tie('sum'))
          .map((parts) => parts.join(' ')),
        fc.tuple(tie('sum'), tie('sum'), tie('sum')).map(([a, b, c]) => `!(${a}) ? ${b} : ${c}`),
      ),
    }));
    const { release } = startEngine({});
    const fresh = () => {
      const engine = Object.assign(new MacroEngine(), { release });
      ['nil %{?none}', ...define].forEach((macro) => engine.define(macro));
      return engine;
    };
    await fc.assert(
      fc.asyncProperty(text, (generated) => expectAgreement(`.${generated}`, fresh())),
      settings(300),
    );
  });
});

describe('the macro engine', () => {
  test("has the string macros of rpm's manual", async () => {
    expect(
      await expand(
        '%{len:abc} %{upper:a} %{lower:B} %{reverse:ab} %{rep x 3 -} %{sub hello 2 -2} %{gsub aXbX X .}',
      ),
    ).toBe('3 A b ba x-x-x ell a.b.');
  });

  test('stops at 64 levels, and at runaway output or work', async () => {
    const chain = (depth, body) =>
      Array.from({ length: depth }, (_, i) => `%{define m${i + 1} ${body(`%{m${i}}`)}}`).join('') +
      `%{m${depth}}`;
    expect(await expand(`%{define m0 x}${chain(62, (inner) => inner)}`)).toBe('x');
    await expect(expand(`%{define m0 x}${chain(63, (inner) => inner)}`)).rejects.toThrow('64 deep');
    await expect(
      expand(`%{define m0 ${'x'.repeat(1000)}}${chain(40, (inner) => inner + inner)}`),
    ).rejects.toThrow('16 MiB');
    await expect(expand(`%{define m0 %{?none}}${chain(40, (inner) => inner + inner)}`)).rejects.toThrow(
      'macro calls',
    );
  });

  test('reads macro files, and names file and line of a fault', async () => {
    const good = file('# %no 1\n%a one \\\n  two\n\n  %b() %{?1:\n%1\n}\nnoise\n');
    expect(await expand(`%{load:${good}}%a|%{b x}|%no`)).toBe('one \n  two|\nx\n|%no');
    await expect(expand(`%{load:${file('%a 1\n\n%empty\n', 'macros')}}`)).rejects.toThrow(
      /macros:3: .*empty body/,
    );
  });

  test('knows the standard folders and build conditions on a host without rpm', async () => {
    const engine = startEngine({ root: tree(), define: ['_with_b 1', '_without_d 1'] });
    const text =
      '%{bcond_with a}%{bcond_with b}%{bcond c 1}%{bcond_without d}%{with a}%{with b}%{with c}%{with d}%{without a} %_bindir %_unitdir%nil';
    expect(await expand(text, engine)).toBe('01101 /usr/bin /usr/lib/systemd/system');
  });

  test('lets Lua read files', async () => {
    expect(
      await expand(
        `%{lua: for l in io.lines("${file('a\nb\n')}") do print(l) end print(io.open("/no/such") == nil)}`,
      ),
    ).toBe('abtrue');
  });
});

describe('reqprov eval', () => {
  test('prints each expansion, and fails for a faulty one', () => {
    const result = reqprov([
      'eval',
      '-D',
      'a 1',
      '--load',
      file('%b 2\n'),
      '%a%b',
      '%{error:bad}',
      '%{warn:hm}%{trace}%a',
    ]);
    expect(result).toMatchObject({
      lines: ['12', '1'],
      status: 1,
      stderr: expect.stringMatching(/error: bad\n.*warning: hm\n[^]*%a -> 1/),
    });
  });

  test.each([
    '%(touch PATH)',
    '%{lua: os.execute("touch PATH")}',
    '%{lua: io.popen("touch PATH"):close()}',
    '%{lua: rpm.execute("touch", "PATH")}',
    '%{lua: local f = io.open("PATH", "w"); f:write("x"); f:close()}',
    '%{lua: load("rpm.expand(\'%(touch PATH)\')")()}',
    '%{lua: posix.mkdir("PATH")}',
  ])('%s works only with --allow-shell', (template) => {
    const path = `${tree()}/made`;
    const text = template.replace('PATH', path);
    expect(reqprov(['eval', text])).toMatchObject({
      stdout: '\n',
      status: 0,
      stderr: expect.stringContaining('--allow-shell'),
    });
    expect(existsSync(path)).toBe(false);
    expect(reqprov(['eval', '--allow-shell', text]).stderr).toBe('');
    expect(existsSync(path)).toBe(true);
  });

  test('runs a command once even when Lua is met after it', () => {
    const path = `${tree()}/log`;
    expect(reqprov(['eval', '--allow-shell', `%(echo x | tee -a ${path})%{lua:print(1)}`]).lines).toEqual([
      'x1',
    ]);
    expect(readFileSync(path, 'utf8')).toBe('x\n');
  });

  test('Lua has no way round the sandbox, and is stopped when it runs away', () => {
    expect(
      reqprov(['eval', '%{lua: print(debug, package, host, (load(string.dump(print and function() end))))}'])
        .stdout,
    ).toBe('nil\tnil\tnil\tnil\n');
    expect(reqprov(['eval', '%{lua: local s = "x" while true do s = s .. s end}'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('memory'),
    });
    expect(
      reqprov(['eval', '%{lua: while true do pcall(function() while true do end end) end}']),
    ).toMatchObject({ status: 1, stderr: expect.stringContaining('more than 10 s') });
  });
});
