// Generates POSIX shell scripts from the constructs that docs/shell.md says are followed. It leaves out what is
// weak by convention although it may be missed: a variable with several values, and programs chosen by name.
import fc from 'fast-check';

export const PROGRAMS = Array.from({ length: 10 }, (_, i) => `p${i}`);

const program = fc.constantFrom(...PROGRAMS);
const padding = fc.constantFrom('', ':; '.repeat(30));
const from = (...templates) => fc.constantFrom(...templates);
const quoted = (code) => `'${code.replaceAll("'", "'\\''")}'`;

/** `@` is the program, and `#` makes the names of each use its own. */
const probe = from(
  'command -v @ >/dev/null',
  'type @ >/dev/null 2>&1',
  'hash @ 2>/dev/null',
  'have @',
  '[ -n "$(command -v @)" ]',
  '! lacks @',
);

const use = from(
  '@',
  '@ x',
  'run @ x',
  'T#=@; $T#',
  'T#="@ -v"; ${T#}',
  '${U#:-@}',
  'x=$(@)',
  'x=`@`',
  'command @',
  'eval "@ x"',
  '(exec @)',
  'for t in @; do $t; done',
  'set_tool @; $TOOL',
  ': <<E\n$(@)\nE\n:',
  'try @',
  'need @; @',
);

const guarded = from(
  'if PROBE; then @; A; else B; fi',
  'PROBE && { A; @; }',
  '! { PROBE; } || @',
  'F#=no; PROBE && F#=yes; A; if [ $F# = yes ]; then @; fi',
  'PROBE; R#=$?; A; [ $R# -ne 0 ] || @',
  'f#() { PAD PROBE || return 0; A; @; }; f#; B; f#',
  'f#() { PAD @; A; }; if PROBE; then f#; fi',
  'f#() { PAD @; }; PROBE && f#; A; [ "$2" ] && f#',
  'PROBE || @() { A; }; @',
  'PROBE || exit 0; A',
  'PROBE || die; A',
  'if PROBE; then A; else @; fi',
  '(PROBE || exit 0; @); A',
  'for i in 1 2; do PROBE || continue; @; A; done',
);

const compound = from(
  'A; B',
  '{ A; } && { B; }',
  '{ A; } || { B; }',
  '{ A; } | { B; }',
  '(A); B',
  'if [ "$1" = x ]; then A; else B; fi',
  'case $1 in x) A ;; y | z) B ;; esac',
  'for i in 1 2 3; do A; done',
  'while :; do A; break; done',
  'f#() { PAD A; }; f# 1; B; f# 2; f# 3; f# 4',
  'f#() { PAD A; }; f#() { B; }; f#',
  '[ "$1" ] && @() { :; }; @; A',
  '(@() { :; }; A); @',
  '@; @() { :; }; A',
  '@() { :; }; A; unset -f @; @',
  'if [ "$(uname)" = Darwin ]; then K#=fetch; else K#=@; fi; for k in $K#; do [ "$k" ] && $k; done; A',
  'for i in 1 2; do case $(uname -s) in FreeBSD) continue ;; esac; A; done; B',
  'f#() { PAD [ "$(uname)" = Linux ] || return 0; A; }; f#; B',
  'f#() { PAD [ "$(uname)" != SunOS ] || W#=other; }; f#; for w in $W#; do need $w; done; A',
  'eval QUOTED',
  'trap "@" EXIT; A',
);

const { node } = fc.letrec((tie) => {
  const of = (form) => fc.record({ form, name: program, probe, padding, a: tie('node'), b: tie('node') });
  return {
    node: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      fc.record({ form: use, name: program }),
      of(guarded),
      of(compound),
    ),
  };
});

function render(tree, ids, standIns = []) {
  const { form, name, probe: test, padding: pad, a, b } = tree;
  const id = ids.next++;
  // A stand-in that ran its own name would never end.
  if (standIns.includes(name)) return ':';
  const inner = (child) => render(child, ids, form.includes('@() { A') ? [...standIns, name] : standIns);
  return form.replace(/PROBE|PAD|QUOTED|\b[AB]\b|[@#]/g, (token) => {
    if (token === 'PROBE') return test.replace('@', name);
    if (token === 'QUOTED') return quoted(inner(a));
    return { '@': name, '#': id, PAD: pad }[token] ?? `{ ${inner(token === 'A' ? a : b)}; }`;
  });
}

export const script = fc
  .tuple(fc.array(node, { minLength: 1, maxLength: 3 }), padding)
  .map(([trees, pad]) => {
    const ids = { next: 0 };
    return `#!/bin/sh
have() { ${pad} command -v "$1" >/dev/null; }
lacks() { ! have "$1"; }
die() { ${pad} exit 1; }
need() { have "$1" || die; }
run() { ${pad} "$@"; }
try() { have "$1" && "$@"; }
set_tool() { ${pad} TOOL=$1; }
${trees.map((tree) => render(tree, ids)).join('\n')}
`;
  });
