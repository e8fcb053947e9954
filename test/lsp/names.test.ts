import { expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { configuration } from "../support/edt";
import { eAttribute, eClass, ecore, eReference } from "../support/samples";
import { scratch } from "../support/scratch";
import { serve } from "../support/server";

const [CATALOG, FORM] = ["src/Catalogs/Goods/Goods.mdo", "src/Catalogs/Goods/Forms/Card/Form.form"];

async function opened(files) {
  const client = await serve(scratch(files));
  await client.settled();
  const documentOf = (name) => TextDocument.create(client.uri(name), "xml", 1, files[name]);
  /** The cursor is where `|` is in the words. */
  const ask = (method, name, words, more = {}) =>
    client.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: client.uri(name) },
      position: documentOf(name).positionAt(files[name].indexOf(words.replace("|", "")) + words.indexOf("|")),
      ...more,
    });
  const shown = ({ uri, range }) => {
    const name = Object.keys(files).find((one) => client.uri(one) === uri);
    return `${name.split("/").at(-1)} ${documentOf(name).getText(range)}`;
  };
  const renamed = async (name, words, newName) => {
    const { changes } = await ask("rename", name, words, { newName });
    return Object.fromEntries(
      Object.keys(files).map((one) => [one, TextDocument.applyEdits(documentOf(one), changes[client.uri(one)] ?? [])]),
    );
  };
  return { ask, shown, renamed };
}

test("each name of a data path leads to its own element, also in another file", async () => {
  const { ask, shown } = await opened(configuration("Mass"));
  expect(shown(await ask("definition", FORM, "Ob|ject.Mass"))).toBe("Form.form Object");
  expect(shown(await ask("definition", FORM, "Object.Ma|ss"))).toBe("Goods.mdo Mass");
  const uses = await ask("references", CATALOG, "<name>Ma|ss", { context: { includeDeclaration: false } });
  expect(uses.map(shown)).toEqual(["Goods.mdo Mass", "Form.form Mass"]);
});

test("a rename works from the declaration and from a use", async () => {
  const { renamed } = await opened(configuration("Mass"));
  expect(await renamed(CATALOG, "<name>Ma|ss", "Вес")).toEqual(configuration("Вес"));
  expect(await renamed(FORM, "Object.Ma|ss", "Вес")).toEqual(configuration("Вес"));
});

test("a renamed class is renamed in every path that passes it", async () => {
  const files = (name) => ({
    "a.ecore": ecore(
      eClass(name, "", eAttribute("code")),
      eClass("Other", "", eReference("to", name, `eKeys="#//${name}/code"`)),
    ),
    "b.ecore": ecore(eClass("Order", `eSuperTypes="a.ecore#//${name}"`)),
  });
  expect(await (await opened(files("Order"))).renamed("a.ecore", 'name="Or|der"', "Sale")).toEqual(files("Sale"));
});

test("a rename that would break the model is refused with its reason", async () => {
  const { ask } = await opened({ ...configuration("Mass"), "a.ecore": ecore(eClass("A"), eClass("B")) });
  await expect(ask("rename", CATALOG, "<name>Go|ods", { newName: "Wares" })).rejects.toThrow("gives a folder its name");
  await expect(ask("rename", CATALOG, "<name>Ma|ss", { newName: "a.b" })).rejects.toThrow("give letters");
  await expect(ask("rename", "a.ecore", 'name="|A"', { newName: "B" })).rejects.toThrow("already has B");
  await expect(ask("prepareRename", CATALOG, "<in|putByString")).rejects.toThrow("no name here");
});
