/** What the words of a test, or the name of a function, say of the code behind it. They are alike in every language. */
import type { Circumstance } from '../../model/facts.js';

const HELP_FUNCTION = /^_*(?:(?:show|print|display|do|cmd|short|long)[_-]?)?(?:usage|help|version)$/i;
const HELP_WORD = /^(?:-[h?V]|-{0,2}(?:help|usage|version|man))$/;
const USER_ID =
  /\bid -[rn]*u|\bwhoami\b|\b(?:[Ee]?(?:UID|uid)|gete?uid|USER|LOGNAME)\b|\$[<>](?!\w)|\b(?:is|am|am_i)_?root\b/;
const CHECKOUT = /(?<![\w.])\.(?:git|svn|hg|bzr)\b|\bgit\b.*\brev-parse\b/;
/** What the user's session sets, and what scripts call their copies of that. */
const SESSION =
  /(?:\$\{?|['"{])(?:XDG_(?:CURRENT|SESSION)_\w+|\w*DESKTOP(?:_SESSION\w*|_ENV\w*)?|KDE_\w*SESSION\w*|GDMSESSION|DE|WAYLAND_DISPLAY|SWAYSOCK|\w*(?:EDITOR|PAGER|BROWSER)|VISUAL|TERMINAL)\b/i;

export const isHelpFunction = (name: string): boolean => HELP_FUNCTION.test(name);

export const isHelpWord = (word: string): boolean => HELP_WORD.test(word);

/** `holds` is false on the side where the test has failed. `becoming-root` is said only of the tool that does so. */
export function circumstanceOfTest(text: string, holds: boolean): Circumstance | undefined {
  if (SESSION.test(text)) return 'environment-choice';
  if (USER_ID.test(text)) return 'becoming-root';
  return holds && CHECKOUT.test(text) ? 'checkout' : undefined;
}

const NEGATION = /^(?:not\b|!(?![=~]))\s*/;
const IS_UNSET = /\s*(?:\bis|==)\s*(?:None|False|""|'')$/;
const EQUALS = /^(.*?)\s*(===?|!==?|\beq\b|\bne\b|\bnot in\b|\bin\b|=~)\s*[([{]?\s*["'/]\^?([^"'/$]*)/s;
const ASKS_FOR_HELP =
  /["'](?:-h|--(?:help|usage|version))["']|[.{$_]["']?(?:help|usage|man|show_version)["']?\}?$/;
const SUBCOMMAND = /\b(?:argv\[[12]\]|ARGV\[0\]|(?:sub_?)?(?:command|cmd)|action|verb)\W*$/;
const SETTING = /\b(?:settings?|conf(?:ig)?|cfg|prefs?|environ|getenv|ENV)\b/i;
const OPTION = /\b(?:args|opts?|options?|flags)\s*(?:\.|->|[{[])|\$opt_|["']--?[a-z]/i;
const STATUS = /\breturncode\b|\$\?|\b(?:system|call)\s*\(/;
const FILE_TEST =
  /^(?:-[defrswx]\s|(?:os\.)?(?:path\.(?:exists|is\w+|getsize)|access)\(|(?:File|Dir)\.\w+\?|(?:\w+\.)?existsSync\(|(?:file_exists|is_(?:file|dir|readable|executable))\(|[\w.()"'/]+\.(?:exists|is_file|is_dir)\(\)$)/;
const COUNT = /^(?:len\(|(?:scalar\W*)?@\w+\s*(?:[<>=!]|$)|\$#)/;

export function withoutBrackets(text: string): string {
  const inner = /^\((.*)\)$/s.exec(text)?.[1];
  return inner === undefined || /^[^(]*\)/.test(inner) ? text : inner.trim();
}

/** The same for a language whose values are not followed. Undefined for a branch that ordinary runs take. */
export function circumstanceOfCondition(condition: string, holds: boolean): Circumstance | undefined {
  const text = withoutBrackets(condition.trim().slice(0, 300));
  const isCompound = /\b(?:and|or)\b|&&|\|\|/.test(text);
  const positive = isCompound ? text : text.replace(NEGATION, '').replace(IS_UNSET, '');
  if (positive !== text) {
    return circumstanceOfCondition(positive, NEGATION.test(text) && IS_UNSET.test(text) ? holds : !holds);
  }
  const known = circumstanceOfTest(text, holds);
  if (known) return known;
  if (isCompound) return holds && ASKS_FOR_HELP.test(text) ? 'help' : 'condition';
  if (STATUS.test(text)) return holds === /==\s*0/.test(text) ? undefined : 'fallback';
  const [, subject, operator = '', word = ''] = EQUALS.exec(text) ?? [];
  if (subject !== undefined) {
    if (holds === /^[!n]/.test(operator)) return SETTING.test(subject) ? 'condition' : undefined;
    if (isHelpWord(word)) return 'help';
    return SUBCOMMAND.test(subject) && word[0] !== '-'
      ? 'one-subcommand'
      : SETTING.test(subject)
        ? 'setting'
        : 'option';
  }
  if (ASKS_FOR_HELP.test(text)) return holds ? 'help' : undefined;
  if (FILE_TEST.test(text)) return !/["']\//.test(text) ? undefined : holds ? 'if-present' : 'condition';
  if (COUNT.test(text)) return undefined;
  return OPTION.test(text) || SETTING.test(text) ? (holds ? 'option' : undefined) : 'condition';
}

/** A statement that ends the program with an error, one that ends it in any way, and one that leaves a function or a pass. */
export const FAILS =
  /^(?:(?:throw|raise(?! SystemExit(?!\(["1-9]))|fail)\b|(?:\w+(?:\.|::))*(?:die|croak|confess|abort|fatal)(?:\b|\w*\())(?!\s*[-+.]?=|\.)|^(?:\w+\.)?_?exit!?\s*\(?\s*(?:-?[1-9]|false|["'])/;
export const ENDS = /^(?:(?:\w+\.)?_?exit|raise)\b(?!\s*=)|^quit\(/;
export const RETURNS = /^(?:return|next|continue)\b(?!\s*=|\()|^return\(/;
export const TESTS_FOR_FAILURE = /^(?:!|not\b|\$[@?])|(?:\bis|==) (?:None|null)$|\.nil\?$|!==? 0$/;
/** A statement that sets the handler of a signal. */
export const SETS_HANDLER =
  /\$SIG\{|\b(?:trap|(?:pcntl_)?signal)\s*\(|\btrap ["':]|\.(?:on|once)\(\s*["']SIG/;

const PLATFORM =
  /RUBY_(?:PLATFORM|ENGINE)|host_os|\bplatform\b|\bos\.type\(|PHP_OS|php_uname|DIRECTORY_SEPARATOR|windows\?|jruby|win_platform|\bisWin|\$\^O\b|\$OSNAME\b|\{'?osname/i;
const FOREIGN =
  /(?<!dar)win(?!dow\b)|mingw|msys|darwin|\bmac|java|jruby|rbx|truffle|bsd|solaris|sunos|aix|hpux|irix|\bvms\b|\bdos\b|\bos2\b|android|'\\\\'/i;

/** Whether the test holds on Linux, if the system decides it. */
export function decidePlatform(given: string): boolean | undefined {
  if (!PLATFORM.test(given)) return undefined;
  const test = withoutBrackets(given.trim()).replace(/^defined\?\W*\w+\W*(?:&&|and)/, '');
  const [ands, ors] = [test.split(/&&|\band\b/), test.split(/\|\||\bor\b/)];
  if (ands.length > 1 || ors.length > 1) {
    if ((ands.length > 1 && ors.length > 1) || /^(?:!|not)\s*\(/.test(test)) return undefined;
    const [verdicts, decisive] = [(ors.length > 1 ? ors : ands).map(decidePlatform), ors.length > 1];
    return verdicts.includes(decisive) ? decisive : verdicts.includes(undefined) ? undefined : !decisive;
  }
  const isMatch = /linux|["']ruby["']/i.test(test) ? true : FOREIGN.test(test) ? false : undefined;
  return isMatch === undefined ? undefined : isMatch !== (NEGATION.test(test) !== /![=~]|\bne\b/.test(test));
}

/** The program that shell code only looks for. */
export function probedIn(code: string): string | undefined {
  return /^\s*(?:\S*sh -c ["']?)?(?:(?:\/usr\/bin\/)?which|type|hash|command\s+-v)\s+(?:-\w+\s+)*([\w./+][\w./+-]*)/.exec(
    code,
  )?.[1];
}
