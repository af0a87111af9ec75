export default {
  files: { anyOf: [{ interpreter: ['tclsh*', 'wish*'] }, { paths: ['**/*.tcl'] }] },
  run(file, out) {
    for (const [at, text] of file.textSync().split('\n').entries()) {
      const details = { line: at + 1, circumstances: /\bcatch\b/.test(text) ? ['caught'] : [] };
      const [, verb, name] = /^(?:[^#"]*[\s{[])?(package require|exec) +(\w[\w:-]*)/.exec(text) ?? [];
      if (verb === 'exec') out.command(name, details);
      else if (verb && name !== 'Tcl') out.capability(`tcl(${name})`, details);
    }
  },
};
