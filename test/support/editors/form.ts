// Edits a form as 1C:EDT does: a rename takes the data paths along, and a new item gets the next number.
import { strictParse, walk } from "../oracle";
import { all, leaf, node, own, put, remove, repeated, tagged } from "./tree";

const ORDER = ["name", "id", "items", "attributes", "formCommands", ".*"];
const valueOf = (one, tag) => own(one, tag)[0].text;
const named = (tag, attributes, name, id, ...more) =>
  node(tag, attributes, leaf("name", name), leaf("id", id), ...more);
const nextId = (root, tag) => Math.max(0, ...tagged(root, tag).map((one) => Number(valueOf(one, "id")))) + 1;
const isFree = (root, tag, name) =>
  !tagged(root, tag).some((one) => valueOf(one, "name").toLowerCase() === name.toLowerCase());
const groupsIn = (top) => tagged(top, "items").filter(({ attributes }) => attributes["xsi:type"] === "form:FormGroup");

/** What a group has to do with: the attributes and commands whose names start with its own. */
const of = (root, area, tag) => own(root, tag).filter((one) => valueOf(one, "name").startsWith(valueOf(area, "name")));
const newName = ({ area, pick }) => valueOf(area, "name") + pick(["Цена", "Код", "Дата", "Сумма", "Вес", "КОД"]);
const USES = { attributes: ["segments", ""], formCommands: ["commandName", "Form.Command."] };
const usesOf = (root, one) =>
  tagged(root, USES[one.tag][0]).filter(({ text }) => text === USES[one.tag][1] + valueOf(one, "name"));

function addItem(context, type, ...more) {
  const { root, area, pick } = context;
  const name = `${newName(context)}${type}`;
  if (isFree(root, "items", name))
    put(
      pick(groupsIn(area)),
      named("items", { "xsi:type": `form:${type}` }, name, nextId(root, "items"), ...more),
      ORDER,
    );
}

export const form = {
  start: () =>
    node(
      "form:Form",
      { "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance", "xmlns:form": "http://g5.1c.ru/v8/dt/form" },
      ...["Шапка", "Подвал"].map((name, at) => named("items", { "xsi:type": "form:FormGroup" }, name, at + 1)),
    ),
  areas: (root) => own(root, "items"),
  building: ["declare", "declare", "field", "field", "button", "group"],
  edits: {
    declare(context) {
      const [{ root, pick }, name] = [context, newName(context)];
      const tag = pick(["attributes", "attributes", "formCommands"]);
      if (isFree(root, tag, name)) put(root, named(tag, {}, name, nextId(root, tag)), ORDER);
    },
    field(context) {
      const attribute = context.pick(of(context.root, context.area, "attributes"));
      if (attribute)
        addItem(
          context,
          "FormField",
          node("dataPath", { "xsi:type": "form:DataPath" }, leaf("segments", valueOf(attribute, "name"))),
        );
    },
    button(context) {
      const command = context.pick(of(context.root, context.area, "formCommands"));
      if (command) addItem(context, "Button", leaf("commandName", `Form.Command.${valueOf(command, "name")}`));
    },
    group: (context) => addItem(context, "FormGroup"),
    rename(context) {
      const [{ root, area, pick }, name] = [context, newName(context)];
      const renamed = pick(of(root, area, pick(Object.keys(USES))));
      if (!renamed || !isFree(root, renamed.tag, name)) return;
      for (const use of usesOf(root, renamed)) use.text = USES[renamed.tag][1] + name;
      own(renamed, "name")[0].text = name;
    },
    undeclare({ root, area, pick }) {
      const gone = pick(of(root, area, pick(Object.keys(USES))));
      const uses = gone ? usesOf(root, gone) : [];
      remove(
        root,
        (one) =>
          one === gone ||
          (one.tag === "items" && !groupsIn(one).length && all(one).some((part) => uses.includes(part))),
      );
    },
    move({ area, pick }) {
      const [item, group] = [pick(tagged(area, "items").slice(1)), pick(groupsIn(area))];
      if (!item || all(item).includes(group)) return;
      remove(area, (one) => one === item);
      put(group, item, ORDER);
    },
    remove({ area, pick }) {
      const item = pick(tagged(area, "items").slice(1));
      remove(area, (one) => one === item);
    },
  },
  judge(text) {
    const elements = [...walk(strictParse(text))];
    const values = (tag, feature) =>
      elements
        .filter(({ name }) => name === tag)
        .flatMap(({ children }) =>
          children.filter(({ name }) => name === feature).map((one) => one.text.toLowerCase()),
        );
    return [
      ...["items", ...Object.keys(USES)].flatMap((tag) =>
        ["name", "id"].flatMap((feature) =>
          repeated(values(tag, feature)).map((one) => `two ${tag} with the ${feature} ${one}`),
        ),
      ),
      ...Object.entries(USES).flatMap(([tag, [use, prefix]]) =>
        elements.flatMap(({ name, text: path }) =>
          name !== use || values(tag, "name").includes(path.slice(prefix.length).toLowerCase()) ? [] : [`no ${path}`],
        ),
      ),
    ];
  },
};
