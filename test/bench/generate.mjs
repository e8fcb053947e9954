// Seeded Ecore models of any size, and edits of them. Each element keeps its `id`, whether or not that is written.
const WORDS = `account address agent amount batch branch carrier charge client code contact contract cost credit date
  depot driver entry event fee group invoice item journal ledger limit line note offer order owner parcel party payment
  period plan price product rate region route rule sale shift site state stock store task tax term unit vendor zone`.split(
  /\s+/,
);
const TYPES = ["EString", "EInt", "EBoolean", "EDate", "EDouble", "ELong"];
const [FEATURES, CLASSES] = [9, 100];

export function randomFrom(seed) {
  let state = seed;
  return (below) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

const capital = (word) => word[0].toUpperCase() + word.slice(1);

function freeName(random, siblings, isClass) {
  for (;;) {
    const name =
      WORDS[random(WORDS.length)] +
      capital(WORDS[random(WORDS.length)]) +
      (isClass ? capital(WORDS[random(WORDS.length)]) : "");
    const own = isClass ? capital(name) : name;
    if (!siblings.some((one) => one.name === own)) return own;
  }
}

/** Packages of 100 classes with 9 features each. A third of the features refer to a class. */
export function generate(size) {
  const random = randomFrom(size);
  const count = Math.round(size / (1 + FEATURES));
  const packages = Array.from({ length: Math.ceil(count / CLASSES) }, (_, at) => ({
    id: `p${at}`,
    name: `p${at}`,
    children: [],
  }));
  for (let at = 0; at < count; at++) {
    const { children: siblings } = packages[Math.floor(at / CLASSES)];
    const children = [];
    for (let rank = 0; rank < FEATURES; rank++) {
      const type = rank % 3 === 2 ? { target: `c${random(count)}` } : { type: TYPES[random(TYPES.length)] };
      children.push({
        id: `f${at}_${rank}`,
        name: freeName(random, children),
        ...type,
        lower: random(2),
        upper: random(4) ? 1 : -1,
      });
    }
    siblings.push({ id: `c${at}`, name: freeName(random, siblings, true), children });
  }
  return packages;
}

export const EDITS = ["rename", "move", "edit", "copy"];

/**
 * A copy in which a share of the elements is edited; `changed` has their ids. With `half` 0 or 1, only every second
 * package is touched, so that two versions merge cleanly. Half of the renames share nothing with the old name.
 */
export function edited(model, share, { kinds = EDITS, half } = {}) {
  const random = randomFrom(7 + (half ?? 0));
  const packages = structuredClone(model);
  const own = packages.filter((_, at) => half === undefined || at % 2 === half);
  const classes = own.flatMap(({ children }) => children);
  const changed = new Set();
  const places = [...own, ...classes].flatMap((parent) => parent.children.map((node) => [parent, node]));
  for (const [parent, node] of places) {
    if (random(1e6) >= share * 1e6) continue;
    const isClass = node.children !== undefined;
    const other = isClass ? own[random(own.length)] : classes[random(classes.length)];
    const isFree = (name, { children }) => !children.some((one) => one.name === name);
    const kind = kinds[random(kinds.length)];
    if (kind === "rename") {
      node.name =
        random(2) && isFree(`${node.name}Ref`, parent) ? `${node.name}Ref` : freeName(random, parent.children, isClass);
    } else if (kind === "edit") Object.assign(node, isClass ? { abstract: true } : { lower: 1 - node.lower });
    else if (!isFree(node.name, other)) continue;
    else if (kind === "move") {
      parent.children.splice(parent.children.indexOf(node), 1);
      other.children.splice(random(other.children.length), 0, node);
    } else {
      const copy = (one) => ({ ...one, id: `${one.id}_${changed.size}`, children: one.children?.map(copy) });
      other.children.push(copy(node));
    }
    changed.add(node.id);
  }
  return Object.assign(packages, { changed });
}

/** The text, and the id of the element on each of its lines. */
export function written(packages, withIds) {
  const paths = new Map(
    packages.flatMap(({ name, children }) => children.map((one) => [one.id, `//${name}/${one.name}`])),
  );
  const [lines, ids] = [[], []];
  const line = (text, id) => (lines.push(text), ids.push(id));
  const head = ({ id, name }) => `${withIds ? ` xmi:id="_${id}"` : ""} name="${name}"`;
  line(`<ecore:EPackage ${NAMESPACES} name="m" nsURI="urn:m" nsPrefix="m">`);
  for (const one of packages) {
    line(`  <eSubpackages${head(one)} nsURI="urn:${one.name}" nsPrefix="${one.name}">`, one.id);
    for (const type of one.children) {
      line(
        `    <eClassifiers xsi:type="ecore:EClass"${head(type)}${type.abstract ? ' abstract="true"' : ""}>`,
        type.id,
      );
      for (const feature of type.children) {
        const { target, lower, upper } = feature;
        const bounds = (lower ? ' lowerBound="1"' : "") + (upper < 0 ? ' upperBound="-1"' : "");
        const eType = target
          ? `#${withIds ? `_${target}` : paths.get(target)}`
          : `ecore:EDataType ${ECORE}#//${feature.type}`;
        line(
          `      <eStructuralFeatures xsi:type="ecore:${target ? "EReference" : "EAttribute"}"${head(feature)}${bounds} eType="${eType}"/>`,
          feature.id,
        );
      }
      line("    </eClassifiers>");
    }
    line("  </eSubpackages>");
  }
  line("</ecore:EPackage>\n");
  return { text: lines.join("\n"), ids };
}

const ECORE = "http://www.eclipse.org/emf/2002/Ecore";
const NAMESPACES = `xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:ecore="${ECORE}"`;
