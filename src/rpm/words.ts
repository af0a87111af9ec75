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
