import { resolve } from "node:path";
import { readText } from "../../../formats/files/text";

/** The app's files, however they were saved. Each is read once, so that every stage sees the same text. */
export class SourceFiles {
  private readonly texts = new Map<string, string>();

  textOf(file: string): string {
    const text = this.texts.get(resolve(file)) ?? readText(file, "source file");
    this.texts.set(resolve(file), text);
    return text;
  }

  get paths(): string[] {
    return [...this.texts.keys()];
  }
}
