/** The methods of strings. */
export const text = `
function $asRegex(pattern, flags) { return pattern instanceof RegExp ? pattern : $RegExp(pattern, flags); }

function $matchesIn(text, regex, all) {
  var matches = [], found;
  regex.lastIndex = 0;
  while ((found = regex.exec(text)) && matches.push(found) && all) if (!found[0]) regex.lastIndex++;
  return matches;
}

function $isGlobal(regex) { return (regex.flags || "").includes("g"); }

function $orNull(matches) { return matches && matches.length ? matches : null; }

function $_match(text, pattern) {
  pattern = $asRegex(pattern);
  if (USES.ownRegex && pattern.$first !== undefined)
    return $isGlobal(pattern) ? $orNull($matchesIn(text, pattern, true).map(function (found) { return found[0]; })) : pattern.exec(text);
  return $orNull(text.match(pattern));
}

function $_matchAll(text, pattern) { return $iterator($matchesIn(text, $asRegex(pattern, "g"), true)); }

function $_search(text, pattern) {
  if (typeof text !== "string") return text.search(pattern);
  var from = (pattern = $asRegex(pattern)).lastIndex, found = $matchesIn(text, pattern)[0];
  pattern.lastIndex = from;
  return found ? found.index : -1;
}

function $_replace(text, pattern, replacement, all) {
  var isRegex = pattern instanceof RegExp, matches = [], result = "", end = 0, found, i;
  if (typeof replacement !== "function") {
    replacement = String(replacement);
    if (!replacement.includes("$") && pattern && !(USES.ownRegex && pattern.$first !== undefined))
      return all ? text.replaceAll(pattern, replacement) : text.replace(pattern, replacement);
  }
  if (isRegex) matches = $matchesIn(text, pattern, $isGlobal(pattern));
  else for (pattern = String(pattern), i = 0; i <= text.length && (!pattern || (i = text.indexOf(pattern, i)) >= 0); i += pattern.length || 1) {
    (found = [pattern]).index = i;
    if (matches.push(found) && !all) break;
  }
  for (i = 0; found = matches[i++]; end = found.index + found[0].length) {
    result += text.substring(end, found.index);
    if (typeof replacement === "string") result += $expand(replacement, found, text);
    else result += String(replacement.apply(undefined, found.slice().concat([found.index, text], USES.namedGroups && found.groups ? [found.groups] : [])));
  }
  return result + text.substr(end);
}

function $_replaceAll(text, pattern, replacement) { return $_replace(text, pattern, replacement, true); }

function $expand(template, found, text) {
  for (var result = "", from = 0, at, code, part, size; (at = template.indexOf("$", from)) >= 0; from = at + size) {
    code = template.charAt(at + 1);
    size = 2;
    if (code >= "0" && code <= "9") {
      if (/^\\d\\d/.test(part = template.substr(at + 1, 2)) && parseInt(part, 10) < found.length) { code = part; size = 3; }
      code = parseInt(code, 10);
      part = code && code < found.length ? found[code] || "" : undefined;
    } else if (USES.namedGroups && code === "<" && found.groups && (size = template.indexOf(">", at) + 1 - at) > 0) part = found.groups[template.substr(at + 2, size - 3)] || "";
    else part = code === "$" ? "$" : code === "&" ? found[0] : code === "\`" ? text.substr(0, found.index) : code === "'" ? text.substr(found.index + found[0].length) : undefined;
    if (part === undefined) { part = "$"; size = 1; }
    result += template.substring(from, at) + part;
  }
  return result + template.substr(from);
}

function $_split(text, separator, limit) {
  var parts = [], from = 0, at, found, matches, i;
  if (separator instanceof RegExp) {
    found = USES.ownRegex && separator.$first !== undefined ? $regex(separator.source, "g", separator.$first, separator.$steps, separator.$names) : new RegExp(separator.source, "g" + (separator.flags || "").replace("g", ""));
    matches = $matchesIn(text, found, true);
    if (!text && matches.length) return parts;
    for (i = 0; (found = matches[i++]) && found.index < text.length; ) {
      if ((at = found.index + found[0].length) === from) continue;
      parts.push(text.substring(from, found.index));
      parts.push.apply(parts, found.slice(1));
      from = at;
    }
    parts.push(text.substr(from));
  } else if (separator === undefined || (separator = String(separator)).length < 2) parts = text.split(separator);
  else {
    for (; (at = text.indexOf(separator, from)) >= 0; from = at + separator.length) parts.push(text.substring(from, at));
    parts.push(text.substr(from));
  }
  return limit === undefined ? parts : parts.slice(0, Math.min(limit >>> 0, parts.length));
}

function $_padStart(text, length, filler) { return filler === "" ? text : text.padStart(length, filler); }

function $_padEnd(text, length, filler) { return filler === "" ? text : text.padEnd(length, filler); }

function $_trimStart(text) { return text.trim() && text.slice(text.indexOf(text.trim())); }

function $_trimEnd(text) { return text.trim() && text.slice(0, text.indexOf(text.trim()) + text.trim().length); }

function $_codePointAt(text, index) { if ((index = $whole(index)) >= 0 && index < text.length) return text.charCodeAt(index); }
`;
