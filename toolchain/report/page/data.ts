/// <reference lib="dom" />
import { type ColumnName, COLUMNS, type Run } from "../logged-run";

/** A run as it is written in the page: each column gzipped, in base64. */
export interface PageData extends Omit<Run, "columns"> {
  columns: Record<ColumnName, string>;
}

export async function unpackRun(data: PageData): Promise<Run> {
  const columns = COLUMNS.map(async (name) => {
    const buffer = await gunzip(data.columns[name]);
    return [name, name === "frame" ? new Float64Array(buffer) : new Float32Array(buffer)];
  });
  return { ...data, columns: Object.fromEntries(await Promise.all(columns)) };
}

function gunzip(base64: string): Promise<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
