import { expect } from 'vitest';

/** Checks that both forms of a function fail on `args` with an error that has these properties. */
export async function expectFailure([run, runSync], args, properties) {
  await expect(run(...args)).rejects.toMatchObject(properties);
  await expect((async () => runSync(...args))()).rejects.toMatchObject(properties);
}

export const coded = (code, message = /./) => ({ name: 'LinAlgError', code, message: expect.stringMatching(message) });
export const misuse = (name, message = /./) => ({
  name,
  code: 'ERR_INVALID_ARGUMENT',
  message: expect.stringMatching(message),
});
