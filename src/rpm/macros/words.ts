/** Splits a command line or a `%files` entry: quotes group, and a backslash hides a space or quote. */
export function splitWords(text: string): string[] {
  const words = text.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|\S)+/gs) ?? [];
  return words.map((word) =>
    word.replace(
      /"((?:\\.|[^"\\])*)"|'([^']*)'|\\([\s"'])/gs,
      (_, double?: string, single?: string, char?: string) =>
        double?.replace(/\\(["\\])/g, '$1') ?? single ?? char!,
    ),
  );
}

/** A tag, or a line of a generator, may have several dependencies. */
export function splitDependencies(line: string): string[] {
  const dependencies: string[] = [];
  let depth = 0;
  let continues = false;
  for (const word of line.split(/[\s,]+/).filter(Boolean)) {
    const isOperator = /^[<=>]+$/.test(word) && dependencies.length > 0;
    const spelling = { '==': '=', '=<': '<=', '=>': '>=' }[word as string] ?? word;
    if (depth > 0 || isOperator || continues) {
      dependencies.push(`${dependencies.pop()} ${isOperator ? spelling : word}`);
    } else dependencies.push(word);
    if (depth > 0 || word.startsWith('(')) depth += word.split('(').length - word.split(')').length;
    continues = isOperator;
  }
  return dependencies;
}
