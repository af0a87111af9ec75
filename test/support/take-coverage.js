import { takeCoverage } from 'node:v8';
import { afterAll } from 'vitest';

// vitest kills its workers, which then write no coverage. Without `npm run coverage` this does nothing.
afterAll(() => takeCoverage());
