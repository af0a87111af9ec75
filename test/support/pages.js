/** Runs the commands that a page of the manual shows. */
import { readFileSync } from 'node:fs';
import { CLI, PROJECT, exec, tree } from './tools.js';

export const page = (name) => readFileSync(`${PROJECT}/${name}`, 'utf8');

export const blocksOf = (text, language) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms')), ([, block]) => block);

/** The commands of a transcript, each with a pattern for its output. A line `...` stands for any lines. */
export function stepsOf(transcript) {
  return Array.from(
    transcript.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm),
    ([, command, output]) => {
      const literal = output.replace(/[^\w\s]/g, '\\$&');
      return { command, output: new RegExp(`^${literal.replace(/^\\\.\\\.\\\.\n/gm, '(?:.*\\n)*')}$`) };
    },
  );
}

/** With `reqprov` on the PATH. Standard error is part of the output, as on a terminal. */
export function runShell(code, { env, ...options } = {}) {
  const bin = tree({ reqprov: `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n` });
  return exec(['sh', '-ec', `exec 2>&1\n${code}`], {
    ...options,
    env: { PATH: `${bin}:${process.env.PATH}`, ...env },
  });
}
