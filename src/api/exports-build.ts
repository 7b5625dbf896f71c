export { formatDepfile, recordingHost } from "./depfile.js";
export { explain, type Explanation } from "./explain.js";
export { draftConfig, type Draft, type InitOptions } from "./init.js";
