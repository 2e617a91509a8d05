import { extname } from "node:path";
import { InputError } from "../../formats/input-error";
import { writeOutput } from "../../formats/files/output";
import { chromeTrace } from "./chrome-trace";
import { collectLog, type FrameRange } from "./collect";
import { reportPage } from "./html";
import { jobTable } from "./job-table";

export type ReportFormat = "html" | "chrome" | "csv";

export interface ReportOptions {
  /** By default, the output's extension says. */
  format?: ReportFormat;
  frames?: FrameRange;
  batteryMilliampHours?: number;
  batteryVolts?: number;
  /** What the board draws besides its chip. */
  extraMilliamps?: number;
}

export interface ReportResult {
  frames: number;
  jobs: number;
  lost: number;
  failed: number;
  warnings: string[];
}

const FORMATS: Record<string, ReportFormat> = {
  ".html": "html",
  ".htm": "html",
  ".json": "chrome",
  ".csv": "csv",
};

/** Writes a frame log as a page, a Chrome trace or a table of jobs. */
export function writeReport(logFile: string, outputFile: string, options: ReportOptions = {}): ReportResult {
  const format = options.format ?? FORMATS[extname(outputFile).toLowerCase()];
  if (!format) {
    throw new InputError(
      `The name ${outputFile} does not say what to write. End it in .html, .json or .csv, or give --format.`,
    );
  }
  const log = collectLog(logFile, options.frames);
  const battery = {
    milliampHours: options.batteryMilliampHours ?? 1000,
    volts: options.batteryVolts ?? 3.3,
    extraMilliamps: options.extraMilliamps ?? 0,
  };
  const writers = {
    html: () => reportPage(log, logFile, battery),
    chrome: () => chromeTrace(log.run),
    csv: () => jobTable(log.run),
  };
  writeOutput(outputFile, writers[format](), [logFile]);
  const { frames, jobs, lost, failed } = log.summary;
  return { frames, jobs, lost, failed, warnings: log.warnings };
}
