/** Whether the text of a script may make a path. It goes by the words alone, and says yes when in doubt. */
import { wordSet } from '../../model/collections.js';
import { baseName, folderOf, isInside, tidyPath } from '../../model/paths.js';

/** They make no program, whatever they are told. */
const INERT = wordSet(`
  . [ [[ addgroup adduser case chcon chgrp chkconfig chmod chown deb-systemd-helper deb-systemd-invoke echo exec exit
  export getent grep groupadd invoke-rc.d kill killall ldconfig mkdir pgrep pkill printf py3clean py3compile restorecon
  rm rmdir semanage service setcap source systemctl test update-rc.d useradd usermod`);
/** They make only what their last word names. */
const COPYING = wordSet('cp install ln mv');
const KEYWORDS = /^(?:[!{(]|do|elif|else|if|then|until|while|\w+=.*)$/;
const SHARED_FOLDER = /^\/(?:opt|tmp|home|usr(?:\/local)?(?:\/(?:lib\w*|share))?)?$/;

/** The commands, with the variables put in that have one plain value. */
function commandsOf(text: string): string[][] {
  const values = new Map<string, string>();
  const lines = text.replace(/\\\n/g, ' ').replace(/(?:^|\s)#.*|["']/gm, '');
  return lines.split(/[\n;&|`]|\$\(/).map((command) => {
    const words = command
      .replace(/\$\{?(\w+)\}?/g, (all, name: string) => values.get(name)?.slice(0, 4096) ?? all)
      .trim()
      .split(/\s+/);
    for (const word of words) {
      const [, name, value] = /^(\w+)=(.*)/.exec(word) ?? [];
      if (name) values.set(name, value!);
    }
    const start = words.findIndex((word) => !KEYWORDS.test(word));
    return start < 0 ? [] : words.slice(start);
  });
}

/** `missing` is the outermost part of the path that the package lacks. The script that runs the path names it anyway. */
export function mayMake(text: string, path: string, missing: string, runsIt: boolean): boolean {
  const isNamed = (given: string, mayUnpack: boolean): boolean => {
    const word = tidyPath(given.replace(/^-[\w-]+=|^\d?>+|\)+$/g, ''));
    if (!/^\/[^$*]*$/.test(word)) return !runsIt && word.split('/').includes(baseName(missing));
    return (
      isInside(path, word) && (isInside(word, missing) || (mayUnpack && !runsIt && !SHARED_FOLDER.test(word)))
    );
  };
  return commandsOf(text).some((words) => {
    const [program = '', ...rest] = words;
    if (
      words.some(
        (word, i) => /^\d?>/.test(word) && isNamed(word.replace(/^\d?>+$/, words[i + 1] ?? ''), false),
      )
    ) {
      return true;
    }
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
