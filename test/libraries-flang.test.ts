import { test } from "vitest";
import { IS_LONG } from "./differential/campaign.js";
import { inputArguments, LIBRARIES } from "./support/libraries.js";
import { expectVerified } from "./support/real-libraries.js";
import { Workspace } from "./support/workspace.js";

// flang's time grows with the square of a file's procedures, so by default the largest libraries get their whole exact
// module, but only these wrappers. A long run takes all.
const SLICES = IS_LONG
  ? {}
  : {
      gsl: "gsl_(blas|sf_b|odeiv2|vector_complex).*|GSL.*",
      lapacke: "LAPACKE?_[dz]g[eg].*|.*_MAJOR",
      gtk: "(gtk|GTK)_(text|TEXT).*",
      vulkan: "vk(Create|Cmd)[A-D].*",
      sdl: "SDL_(Get|Poll|Render|[A-Z_]+$).*",
      hdf5: "H5[DFT].*",
    };

test.each(LIBRARIES)("$name compiles without warnings, links, and agrees with C", async (library) => {
  const workspace = new Workspace();
  const slice = SLICES[library.name];
  if (slice) {
    await workspace.generate("fortran", ...inputArguments(library), "-m", "m");
    await workspace.run(["flang-22", "-Werror", "-fsyntax-only", "m_c.f90"]);
  }
  await expectVerified(workspace, library, "flang-22 -Werror", slice ? ["--allow", slice] : []);
});
