/*
 * Top-level names that stay as they are on the board, for the console, `onInit` and code in strings.
 * Such code may read, call or assign them unseen. Until the code is emitted, they carry a mark.
 */
const MARKED = /^\$kept(Constant|Variable)_(.+)_$/;

export interface KeptName {
  /** As the author wrote it. */
  name: string;
  isConstant: boolean;
}

export const markOf = ({ name, isConstant }: KeptName): string =>
  `$kept${isConstant ? "Constant" : "Variable"}_${name}_`;

/** The author's name behind a marked one. */
export const keptNameOf = (marked: string): string | undefined => MARKED.exec(marked)?.[2];

export const isKept = (name: string): boolean => MARKED.test(name);

export const isKeptVariable = (name: string): boolean => MARKED.exec(name)?.[1] === "Variable";
