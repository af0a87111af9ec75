/** What rpmbuild's own command line says about how to read the spec. */

export type RpmbuildArguments = Record<
  'define' | 'undefine' | 'load' | 'with' | 'without' | 'operands',
  string[]
>;

const WITH_VALUE =
  /^--(?:define|undefine|load|with|without|target|buildroot|root|dbpath|macros|rcfile|eval|pipe|buildpolicy)$|^-[DEr]$/;

export function parseRpmbuildArguments(argv: readonly string[]): RpmbuildArguments {
  const parsed: RpmbuildArguments = {
    define: [],
    undefine: [],
    load: [],
    with: [],
    without: [],
    operands: [],
  };
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at]!;
    const [, option, attached] = /^(--[\w-]+)=(.*)|^$/s.exec(word) ??
      /^(-D)=?(.+)/s.exec(word) ?? [word, word];
    if (!word.startsWith('-')) parsed.operands.push(word);
    if (!option || !WITH_VALUE.test(option)) continue;
    const value = attached ?? argv[++at] ?? '';
    const key = option === '-D' ? 'define' : option.slice(2);
    if (key === 'target') parsed.define.push(`_target_cpu ${value.split(/[-,]/)[0]}`);
    else if (Object.hasOwn(parsed, key)) parsed[key as keyof RpmbuildArguments].push(value);
  }
  return parsed;
}
