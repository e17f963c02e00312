import fs from 'node:fs';
import path from 'node:path';

/** Reference data and public workloads, which may lie beside the checkout. Tests that need them are skipped otherwise. */
export const SHARED = path.join(import.meta.dirname, '../../../../../shared');
export const hasShared = fs.existsSync(SHARED);
