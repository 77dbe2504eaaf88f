import { EdgewayError } from './errors.js';

/** Loads a package that is not installed with Edgeway, or says how to install it. */
export async function importOptional<Module>(
  packages: string,
  purpose: string,
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load();
  } catch (error) {
    if (!/MODULE_NOT_FOUND$/.test(String((error as NodeJS.ErrnoException).code))) throw error;
    throw new EdgewayError(
      'UNAVAILABLE',
      `${purpose} needs a package that is not installed; run "npm install ${packages}".`,
    );
  }
}
