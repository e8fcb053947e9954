import { element, file } from "./samples";

const cell = (tag, id, text) => element(tag, `id="${id}"`, `<text>${text}</text>`);

/** A decision table with a rule for each pair of a customer's kind and a fee. */
export const feeTable = (...rules) =>
  file(
    element(
      "definitions",
      'xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" id="D" name="Prices" namespace="http://example.org/fees"',
      element(
        "decision",
        'id="Fees" name="Fees"',
        element(
          "decisionTable",
          'id="Table"',
          element("input", 'id="Kind" label="Customer"', cell("inputExpression", "KindOf", "kind")),
          '<output id="Fee" name="fee"/>',
          ...rules.map(([kind, fee]) => {
            const id = kind.replaceAll('"', "");
            return element(
              "rule",
              `id="${id}"`,
              cell("inputEntry", `${id}_in`, kind),
              cell("outputEntry", `${id}_out`, fee),
            );
          }),
        ),
      ),
    ),
  );
