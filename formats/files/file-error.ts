import { InputError } from "../input-error";

const CURES: Record<string, string> = {
  ENOTDIR: "a part of its path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Change the permissions, or name another file.",
  EPERM: "it is protected, or open in another program. Close it, or name another file.",
  EBUSY: "it is open in another program. Close it there.",
  EROFS: "the disk is read-only. Name another place.",
  ENAMETOOLONG: "its name is too long. Use a shorter one.",
  ELOOP: "its links form a loop. Check the path.",
  ENXIO: "it is not a file that can be opened. Name an ordinary file.",
  ERR_INVALID_ARG_VALUE: "that is not a valid path. Check it.",
};

/** Explains a failed system call. What is no fault of the user's, such as a full disk, stays a plain Error. */
export function fileError(error: unknown, verb: "read" | "write", subject: string): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  const missing =
    verb === "read"
      ? "there is no such file. Check the path."
      : "its folder does not exist. Create it first.";
  const cure = code === "ENOENT" ? missing : CURES[code ?? ""];
  if (cure) return new InputError(`Cannot ${verb} ${subject}: ${cure}`);
  return syscall ? new Error(`Cannot ${verb} ${subject}: ${message}`, { cause: error }) : error;
}
