// What XML allows, as patterns.

/** The characters that no XML text may hold. */
export const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;

const NAME_START =
  ":A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
let anyName: RegExp | undefined;

export function isName(text: string): boolean {
  if (/^[:A-Z_a-z][\w:.-]*$/.test(text)) return true;
  anyName ??= new RegExp(`^[${NAME_START}][\\u0300-\\u036F${NAME_START}.\\d\\xB7\\u203F\\u2040-]*$`, "u");
  return anyName.test(text);
}

const BLANK = "[ \\t\\r\\n]";
const RUN = '[^"<&\\0-\\x1F\\uFFFE\\uFFFF]*';
const VALUE = `"${RUN}(?:&(?:amp|lt|gt|quot|#x[9AD]);${RUN}){0,99}"`;
const MOST_PLAIN = 10;

/** Each name is a group of its own, so that a later one can be told from it without reading any value again. */
function attributesFrom(group: number, taken: string): string {
  if (group > MOST_PLAIN) return "";
  return `(?:${BLANK}+(?!${taken})([A-Za-z][\\w:.-]*=)${VALUE}${attributesFrom(group + 1, `${taken}|\\${group}`)})?`;
}

/** The rest of a start tag as most are: a few attributes, with ASCII names that differ and no unusual references or declarations. */
export const PLAIN_ATTRIBUTES = new RegExp(`${attributesFrom(1, "xml")}${BLANK}*/?>`, "y");
