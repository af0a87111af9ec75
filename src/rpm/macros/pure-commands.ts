export function outputOf(command: string): string | undefined {
  return command === '\0' ? '' : undefined;
}
