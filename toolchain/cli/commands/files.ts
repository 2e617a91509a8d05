import type { Command } from "commander";
import type * as Output from "../../../formats/files/output";
import { InputError } from "../../../formats/input-error";
import { whole } from "../../../formats/units";
import type * as Files from "../../link/files";
import type * as Progress from "../../link/progress";
import { lazy } from "../lazy";
import { addConsoleOptions, linkFromFlags, type PortFlags } from "../port-options";
import type * as Results from "../results";

interface FilesFlags extends PortFlags {
  output?: string;
  force?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  dvs files --port /dev/ttyACM0
  dvs files log.csv -o log.csv --port /dev/ttyACM0`;

export function register(program: Command): void {
  const command = program
    .command("files")
    .description("list a board's Storage, or fetch a file from it, while the app goes on")
    .argument("[name]", "the file to fetch; NAME\\1 is the StorageFile where a plain file has its name too");
  addConsoleOptions(command)
    .option("-o, --output <file>", "where to write the file")
    .option("--force", "replace the output if it exists")
    .option("--json", "print the result as JSON")
    .addHelpText("after", EXAMPLES)
    .action((name: string | undefined, flags: FilesFlags) =>
      name === undefined ? list(flags) : fetch(name, flags),
    );
}

async function list(flags: FilesFlags): Promise<void> {
  if (flags.output !== undefined)
    throw new InputError("-o is for fetching a file. Name it too: dvs files NAME -o FILE.");
  const listing = await lazy<typeof Files>("toolchain/link/files").listFiles(await linkFromFlags(flags));
  if (flags.json) return console.log(JSON.stringify({ version: 1, ...listing }));
  const rows = listing.files.map(({ name, bytes, isStorageFile }) => [
    isStorageFile ? `${name} (StorageFile)` : name,
    whole(bytes),
  ]);
  const { tableText } = lazy<typeof Results>("toolchain/cli/results");
  console.log(rows.length > 0 ? tableText(["file", "bytes"], rows) : "Storage holds no file.");
  console.log(`${whole(listing.freeBytes)} bytes are free.`);
}

async function fetch(name: string, flags: FilesFlags): Promise<void> {
  const { output } = flags;
  if (output === undefined) throw new InputError("Say where to write the file, with -o FILE.");
  const { checkOutput, writeOutput } = lazy<typeof Output>("formats/files/output");
  const refuseExisting = (): void => {
    if (checkOutput(output)?.isFile() && !flags.force)
      throw new InputError(`${output} exists. Name another output, or replace it with --force.`);
  };
  refuseExisting();
  const link = await linkFromFlags(flags);
  const content = await lazy<typeof Progress>("toolchain/link/progress").withProgress(
    (onProgress) => lazy<typeof Files>("toolchain/link/files").fetchFile(name, { ...link, onProgress }),
    "Fetching",
  );
  // A fetch can take minutes.
  refuseExisting();
  writeOutput(output, content);
  console.log(
    flags.json
      ? JSON.stringify({ version: 1, name, output, bytes: content.length })
      : `Wrote ${output} (${whole(content.length)} bytes, checksum verified).`,
  );
}
