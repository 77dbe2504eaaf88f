const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const isShouted = (word: string): boolean => word === word.toUpperCase();

/** The platform's names keep the `_` that marks them. */
const marked = (name: string, cased: string): string => (name.startsWith('_') ? `_${cased}` : cased);

/** `HOSTS_INTERFACE` gives `HostsInterface`, `KNOWS` gives `Knows`, and `VMInstance` stays. */
export function pascalCase(name: string): string {
  const words = name.split('_').map((word) => (isShouted(name) ? word.toLowerCase() : word));
  return marked(name, words.map(capitalised).join(''));
}

/** The same, except that an abbreviation such as `VPC` is a type's name as it stands. */
export function typeCase(name: string): string {
  return name.includes('_') ? pascalCase(name) : capitalised(name);
}

/** `HOSTS_INTERFACE` gives `hostsInterface`, and `VMInstance` gives `vmInstance`. */
export function camelCase(name: string): string {
  const pascal = pascalCase(name).replace(/^_/, '');
  return marked(
    name,
    pascal.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (head) => head.toLowerCase()),
  );
}

/** `b-c` gives `b_c`, and `3d` gives `_3d`. GraphQL keeps names that begin with two underscores to itself. */
export function enumValueCase(value: string): string {
  const plain = value.normalize('NFD').replace(/\p{M}/gu, '').replace(/\W/gu, '_');
  return plain.replace(/^_*(?=\d)|^_+/, '_').replace(/^_?$/, 'value');
}
