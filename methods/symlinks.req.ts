import { defineMethod } from '../src/method.js';

export default defineMethod({
  run({ path, linkTarget = '' }, out, { buildroot }) {
    const target = linkTarget.startsWith('/')
      ? linkTarget
      : `${path.slice(0, path.lastIndexOf('/'))}/${linkTarget}`;
    out.path(buildroot.resolve(target), {
      unlessOwned: true,
      ifKnown: true,
      explanation: `the link points to ${linkTarget}`,
    });
  },
});
