/** zsh's common additions to the grammar, spelt as bash would. Lines keep their numbers. Any other gives a syntax error. */
const SPELLINGS: readonly [RegExp, string][] = [
  // `;|` ends a branch of a case, and `&!` or `&|` disowns a job.
  [/;\|(?=\s|$)/g, ';&'],
  [/ &[!|](?=\s|$)/g, ' &'],
  [/ -x =([\w.+-]+)/g, ' -x "$(command -v $1)"'],
  [/\b(then|do|else);/g, '$1 '],
  // A branch may be empty.
  [/(?<=^\s*|; *)(then|else)\s*$/g, '$1 :'],
  // Flags of a glob.
  [/\(#[a-z]+\)/g, ''],
  // A pattern with groups or ranges stands for any that is not known.
  [/(\[\[ [^&|]*? [=!]?= )(?=\S*[(<])\S+(?= \]\]| &&| \|\|)/g, '$1"$pattern"'],
  // Flags of subscripts, and qualifiers and alternatives of globs: `$a[(i)b]`, `*(N)`, `a.(b|c)`.
  [/\[\([^()\s]+\)/g, '['],
  [/(?<=[\w*/.}\]"'?#)])(?<!\bin|\]\])(?=\([^()\s]+\))/g, '@'],
  [/(?<=\s)=\((?!\s)/g, '<('],
  [/\} always \{/g, '}; {'],
  // A function without a name runs at once.
  [/^([ \t]*)(?:function\s*(?:\(\))?|\(\))[ \t]*\{/g, '$1{'],
  // A closing brace needs no semicolon before it.
  [/((?:^|[\s)])\{ (?:[^{}\n]|\$\{[^{}\n]*\})*[^\s;&{}]) \}/g, '$1; }'],
  // The short forms of loops, on one line: `for a (b c) d`, `for a in b; { c }`, `repeat 3 d`.
  [
    /^(\s*)for (\w+) (?:\(([^()\n]*)\);?|in ([^;#\n]*);) +(?!do\b|#|\{\s*$)(\S[^#]*?);?\s*$/g,
    '$1for $2 in $3$4; do $5; done',
  ],
  [/^(\s*)repeat \S+;? +(?!do\b|#|\{\s*$)(\S[^#]*?);?\s*$/g, '$1for _ in "$@"; do $2; done'],
  [/^(\s*)repeat [^\s;]+(?=;? *(?:do\b|$))/g, '$1for _ in "$@"'],
  [/^(\s*)foreach (\w+) \(([^()\n]*)\);?/g, '$1for $2 in $3; do '],
  [/^(\s*)end\s*$/g, '$1done'],
  [/\bfor (\w+)(?: \w+)*? (?:in (?=\S)|\(([^()\n]*)\)(?=[;\s]*(?:do\b|\{|$)))/g, 'for $1 in $2'],
];

const BEFORE_LABEL = /(?:\bcase\b.* in|;[;&|])\s*(?:#.*)?$/;
/** A pattern with groups or spaces, and no command after it. */
const ODD_LABEL = /^(?!.*\$\()(?=.*[(< ])(?:[^()]|\([^()]*\))*\)$|^(?!.*(?:\) |\$\()).*[(< ].*\)$/;
const LONGEST_LINE = 500;

export function asBash(text: string): string {
  let isLabel = false;
  return text.replace(/^[ \t]*[^\s#].*/gm, (line) => {
    const isOdd = isLabel && line.length < LONGEST_LINE && ODD_LABEL.test(line.trim().replace(/^\(/, ''));
    isLabel = BEFORE_LABEL.test(line.slice(-LONGEST_LINE));
    if (isOdd) return '"$pattern")';
    return line.length > LONGEST_LINE
      ? line
      : SPELLINGS.reduce((result, [pattern, spelling]) => result.replace(pattern, spelling), line);
  });
}
