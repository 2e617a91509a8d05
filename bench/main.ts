/** `make bench`: runs every benchmark, or those named on the command line. */
const BENCHMARKS = [
  "kernel",
  "latency",
  "charge",
  "rates",
  "soak",
  "compiled",
  "callbacks",
  "checkpoints",
  "language",
  "prediction",
  "chip",
  "host",
  "stepping",
  "reading",
  "defaults",
  "report",
];

async function main(names: string[]): Promise<void> {
  for (const name of names) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { measure } = require(`./${name}`) as { measure(): Promise<string[]> };
    console.log([`== ${name}`, ...(await measure()), ""].join("\n"));
  }
}

void main(process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS);
