import { expect, test } from "vitest";
import { change, eAttribute, eClass, ecore, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { scratch } from "../support/scratch";

const shop = (now = NEW_SHOP) => scratch({ "old.ecore": OLD_SHOP, "new.ecore": now });
const listed = (folder, ...flags) =>
  JSON.parse(folder.cli("diff", "old.ecore", "new.ecore", "--format", "json", ...flags).out).differences;

test("Markdown lists each side's unmatched elements, and each pair's attributes and associations", () => {
  const folder = shop(change(NEW_SHOP, ['name="Product"', 'name="Product" eSuperTypes="#//Voucher"']));
  const { out, status } = folder.cli("diff", "old.ecore", "new.ecore", "--format", "markdown", "--differences");
  expect(status).toBe(1);
  expect(out).toContain("## Only in the old model (1)\n\n- Attribute shop/Customer/fax\n");
  expect(out).toContain("## Only in the new model (2)\n\n- Reference shop/Order/voucher\n- Class shop/Voucher\n");
  expect(out).toContain(
    "### Class shop/Client\n\n| Attribute | Old | New |\n| --- | --- | --- |\n| name | Customer | Client |\n",
  );
  expect(out).toContain("| Association | Removed | Added |\n| --- | --- | --- |\n| eSuperTypes |  | Voucher |\n");
});

test("model text stays text in every format", () => {
  const folder = shop(change(OLD_SHOP, ['name="fax"', 'name="&lt;script>|[a](http://x) @bob&#xA;# h&#x9B;"']));
  const report = (format) => folder.cli("diff", "old.ecore", "new.ecore", "--format", format).out;
  expect(report("markdown")).toContain("\\<script\\>\\|\\[a\\](http:<!-- -->//x) @<!-- -->bob⏎\\# h\\\\u009b");
  expect(report("html")).toContain("&#60;script&#62;");
  expect(report("html")).not.toMatch(/<script|src=|href=|\x9B/);
  expect(report("text") + folder.cli("show", "new.ecore", "Customer").out).not.toContain("\x9B");
});

test("--sort goes by class order, a feature, the qualified name or the label", () => {
  const labels = (keys) => listed(shop(), "--sort", keys).map(({ element }) => element.label);
  expect(labels("label")).toEqual(["Client", "currency", "email", "fax", "voucher", "Voucher"]);
  expect(labels("class=EReference/EClass,name")).toEqual(["voucher", "Client", "Voucher", "email", "fax", "currency"]);
  expect(labels("feature=owner.name").slice(0, 2)).toEqual(["email", "fax"]);
  expect(shop().cli("diff", "old.ecore", "new.ecore", "--sort", "size").err).toContain("The keys are");
});

test("--element compares chosen elements alone, even two of one file", () => {
  expect(
    listed(shop(), "--element", "shop/Customer", "--element", "shop/Client").map(({ element }) => element.label),
  ).toEqual(["Client", "email", "fax"]);
  const folder = scratch({
    "a.ecore": ecore(eClass("A", "", eAttribute("x"), eAttribute("y", "", "EInt")), eClass("B", "", eAttribute("x"))),
  });
  const { out } = folder.cli("diff", "a.ecore", "a.ecore", "--element", "A", "--element", "B");
  expect(out.match(/g\d+ +. .*/g).map((line) => line.replace(/^g\d+ +. | \(.*/g, ""))).toEqual([
    "Class A renamed to B",
    "Attribute y deleted from A",
  ]);
  expect(folder.cli("diff", "a.ecore", "a.ecore", "--element", "x").err).toContain(
    "2 elements have the path x, such as p/A/x, p/B/x",
  );
});

test("a merge of one element takes only what that needs of theirs", () => {
  const folder = shop();
  const { out } = folder.cli("merge", "old.ecore", "old.ecore", "new.ecore", "--element", "shop/Order");
  expect([out.includes('name="voucher"'), out.includes('name="Voucher"'), out.includes("Client")]).toEqual([
    true,
    true,
    false,
  ]);
});

test("show prints an element, or the values at a feature path", () => {
  const show = (...args) => shop().cli("show", "old.ecore", ...args);
  expect(show("shop/Order/buyer").out).toMatch(/^Reference shop\/Order\/buyer\n {2}name: buyer\n[^]*eType: Customer\n/);
  expect(show("Order/buyer.eType.name").out).toBe("Customer\n");
  expect(JSON.parse(show("#//Order.abstract", "--format", "json").out).values).toEqual(["false"]);
  expect(show("Order.colour")).toMatchObject({
    status: 2,
    err: expect.stringContaining("shop/Order has no feature colour"),
  });
});

test("the text marks what rests on a doubtful match", () => {
  const version = (name) => ecore(eClass("A", "", eAttribute("kept"), eAttribute(name)));
  const folder = scratch({ old: version("colour"), unlike: version("fax"), alike: version("color") });
  expect(folder.cli("diff", "old", "unlike").out).toContain("colour of A renamed to fax (doubtful match)\n");
  expect(folder.cli("diff", "old", "alike").out).toContain("colour of A renamed to color\n");
});
