import { expect, test } from "vitest";
import { countOf, expectAgreement, IS_LONG } from "./differential/campaign.js";
import { clang, CROSS, gcc, gfortran, HOST } from "./differential/compilers.js";
import { signatureJudge, signatures } from "./differential/signatures.js";

const native = (name: string) => ({
  name,
  count: countOf("SIGNATURE_RUNS", 60, 5000),
  kinds: {},
  platform: { fc: [name], ccs: [gcc(HOST), clang(HOST)], link: [name], runner: [] },
});

const emulated = CROSS.map(({ triple, runner }) => ({
  name: `gfortran on ${triple}`,
  count: countOf("SIGNATURE_RUNS", 0, 1000),
  // No Fortran procedure can return an unsigned value with its top bit set there, as its interface says in a note.
  kinds: { unsignedCallbacks: !triple.startsWith("powerpc") },
  platform: { fc: gfortran(triple), ccs: [gcc(triple), clang(triple)], link: [...gfortran(triple), "-static"], runner },
}));

const PLATFORMS = [native("gfortran"), native("flang-22"), ...(IS_LONG ? emulated : [])];

test.each(PLATFORMS)(
  "random signatures arrive and return intact under $name",
  async ({ name, count, kinds, platform }) => {
    const { judge, tally } = signatureJudge(platform);
    await expectAgreement({ cases: signatures(kinds), count, batchSize: 100, judge });
    expect(tally.callbacks).toBeGreaterThan(0);
    if (IS_LONG) console.log(`${name}: ${tally.calls} calls, ${tally.callbacks} callbacks`);
  },
);
