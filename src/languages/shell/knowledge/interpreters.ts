/** How interpreters are told what to run. */
export interface Interpreter {
  name: RegExp;
  /** The options after which code follows. */
  code?: RegExp;
  /** Those with a value that is nothing to run. */
  valued?: RegExp;
  /** With these it runs no script. */
  inert?: RegExp;
  /** An option that names a module, with the name or before it, and the code that it stands for. */
  module?: [option: RegExp, code: (name: string) => string, isLast?: boolean];
  /** If set, only this option names a script. */
  script?: RegExp;
  /** Its method gets the command line as code: these variables as `NAME=VALUE`, and then the arguments, one a line. */
  variables?: readonly string[];
}

export const SHELLS: Interpreter = {
  name: /^(?:ba|da|a)?sh$/,
  valued: /^[-+]\w*[oO]$/,
  inert: /^-[a-z]*[cns]/,
};

const INTERPRETERS: readonly Interpreter[] = [
  SHELLS,
  {
    name: /^perl[\d.]*$/,
    code: /^-[alnpstuwTWX\d]*[eE]$/,
    valued: /^-I$/,
    inert: /^-[wT]*[cvVS]/,
    module: [/^-[alnpw]*[Mm]-?([\w:]+)/, (name) => `use ${name};`],
  },
  {
    name: /^python[\d.]*$/,
    code: /^-[bBdEiIOPqsSuv]*c$/,
    valued: /^-[WX]$/,
    inert: /^-[Vh]|^--(?:version|help)$/,
    module: [/^-[bBdEiIOPqsSuv]*m([\w.]*)$/, (name) => `import ${name}.__main__;`, true],
  },
  {
    name: /^ruby[\d.]*$/,
    code: /^-[alnpsw]*e$/,
    valued: /^-[CEI]$/,
    inert: /^-w?[cS]|^--version$/,
    module: [/^-r([\w/.-]*)$/, (name) => `require '${name}';`],
  },
  {
    name: /^node(?:js)?$/,
    code: /^(?:-p?e|-p|--eval|--print)$/,
    valued: /^(?:-r|--require|--import|--env-file)$/,
    inert: /^(?:-[cv]|--version)$/,
  },
  { name: /^php[\d.]*$/, code: /^-r$/, valued: /^-[cd]$/, inert: /^-[ilmvSBRE]/ },
  { name: /^java$/, script: /^-jar$/, variables: ['PWD', 'CLASSPATH'] },
];

const ANY = new RegExp(INTERPRETERS.map(({ name }) => name.source).join('|'));

export function interpreterNamed(name: string): Interpreter | undefined {
  return ANY.test(name) ? INTERPRETERS.find((one) => one.name.test(name)) : undefined;
}
