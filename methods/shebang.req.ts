import { SHEBANG_SIZE, type Shebang, parseShebang } from '../src/formats/shebang.js';
import { defineMethod } from '../src/method.js';

/** Why the script cannot start. */
function faultOf({
  interpreter,
  command,
  options,
  byteOrderMark,
  carriageReturn,
  truncated,
}: Shebang): string | undefined {
  if (byteOrderMark) return `a ${byteOrderMark} byte-order mark stands before #!; save the file without it`;
  if (interpreter === '') return 'the #! line names no interpreter';
  if (carriageReturn) {
    return `a carriage return follows ${options.at(-1) ?? command ?? interpreter}; save the file with LF line ends`;
  }
  if (!interpreter.startsWith('/')) {
    return `the interpreter ${interpreter} is relative; give its absolute path`;
  }
  if (truncated) return `the interpreter's path goes beyond the ${SHEBANG_SIZE} bytes that the kernel reads`;
  if (command?.includes('/') && !/^[/$]/.test(command)) {
    return `the interpreter ${command} is relative; give its absolute path`;
  }
  return undefined;
}

export default defineMethod({
  run(file, out) {
    const shebang = parseShebang(file.readSync(0, SHEBANG_SIZE));
    if (!shebang) return out.error('has no #! line');
    if (!file.executable) return out.note('has a #! line but is not executable (skip)');
    const fault = faultOf(shebang);
    if (fault) return out.error(`the script cannot start: ${fault}`, { line: 1, ifRun: true });

    // A file with a suffix may be a module that is only imported, and then the line is a comment.
    const circumstances = /\.\w+$/.test(file.path) ? (['run-alone'] as const) : undefined;
    const details = { line: 1, circumstances, explanation: 'the #! line names it' };
    out.path(shebang.interpreter, { ...details, interpreter: true, stock: true });
    if (shebang.command?.includes('${')) out.skip(shebang.command, 'dynamic', { line: 1, chain: ['env'] });
    else if (shebang.command) {
      // rpm looks behind env only for a whole path.
      const stock = shebang.command.startsWith('/');
      out.command(shebang.command, { ...details, interpreter: true, chain: ['env'], stock });
    }
    if (shebang.unsplit) {
      out.warn('Linux passes all that follows env as one argument; use env -S', { line: 1 });
    }
  },
});
