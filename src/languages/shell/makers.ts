/** Whether the text of a script may make a path. It goes by the words alone, and says yes when in doubt. */
import { wordSet } from '../../model/collections.js';
import { baseName, folderOf, isInside, tidyPath } from '../../model/paths.js';
import { parseScript } from './syntax/parse.js';
import type { Simple } from './syntax/tree.js';

/** They make no program, whatever they are told. */
const INERT = wordSet(`
  . [ [[ addgroup adduser case chcon chgrp chkconfig chmod chown deb-systemd-helper deb-systemd-invoke echo exec exit
  export getent grep groupadd invoke-rc.d kill killall ldconfig mkdir pgrep pkill printf py3clean py3compile restorecon
  rm rmdir semanage service setcap source systemctl test update-rc.d useradd usermod`);
/** They make only what their last word names. */
const COPYING = wordSet('cp install ln mv');
const SHARED_FOLDER = /^\/(?:opt|tmp|home|usr(?:\/local)?(?:\/(?:lib\w*|share))?)?$/;

/** The simple commands of a tree, in their order. */
function simpleCommandsIn(nodes: readonly object[]): Simple[] {
  const [seen, stack] = [new Set<object>(), nodes.toReversed()];
  for (let node; (node = stack.pop());) {
    if (seen.has(node)) continue;
    seen.add(node);
    for (const [key, part] of Object.entries(node).reverse()) {
      if (typeof part === 'object' && part && key !== 'script') stack.push(part as object);
    }
  }
  return [...seen].filter((node): node is Simple => (node as Simple).kind === 'simple');
}

/** The words of each command, with the variables put in that have a plain value. What is written to counts as copied there. */
function commandsOf(text: string): string[][] {
  const values = new Map<string, string>();
  const expanded = (word: string): string =>
    word.replace(/["']|\$\{?(\w+)\}?/g, (all, name?: string) =>
      name ? (values.get(name)?.slice(0, 4096) ?? all) : '',
    );
  const commands = simpleCommandsIn(parseScript(text, '').statements).map(
    ({ assignments, declarations, words }) => {
      for (const { name, words } of [...assignments, ...declarations]) {
        values.set(name, expanded(words[0]?.text ?? ''));
      }
      return words.map((word) => expanded(word.text));
    },
  );
  // The tree keeps no target of a redirection.
  return [
    ...commands,
    ...Array.from(text.matchAll(/>\s*([^\s;&|>]+)/g), ([, target]) => ['cp', expanded(target!)]),
  ];
}

/** `missing` is the outermost part of the path that the package lacks. The script that runs the path names it anyway. */
export function mayMake(text: string, path: string, missing: string, runsIt: boolean): boolean {
  const isNamed = (given: string, mayUnpack: boolean): boolean => {
    const word = tidyPath(given.replace(/^-[\w-]+=/, ''));
    if (!/^\/[^$*]*$/.test(word)) return !runsIt && word.split('/').includes(baseName(missing));
    return (
      isInside(path, word) && (isInside(word, missing) || (mayUnpack && !runsIt && !SHARED_FOLDER.test(word)))
    );
  };
  return commandsOf(text).some((words) => {
    const [program = '', ...rest] = words;
    if (INERT.has(baseName(program)) || program === path || (runsIt && program === 'cd')) return false;
    if (!COPYING.has(baseName(program))) {
      return rest.some((word) => !(runsIt && word === path && !rest.includes('-o')) && isNamed(word, true));
    }
    const target = rest.at(-1) ?? '';
    const isInto =
      tidyPath(target) === folderOf(missing) &&
      rest.some((word) => word.includes('*') || baseName(word) === baseName(missing));
    return isInto || isNamed(target, false);
  });
}
