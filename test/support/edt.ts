// A small 1C:EDT project: a catalog with one attribute, and a form that shows it.
import { element, file } from "./samples";

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const object = (kind, uuid, ...children) =>
  file(
    element(
      `mdclass:${kind}`,
      `${XSI} xmlns:mdclass="http://g5.1c.ru/v8/dt/metadata/mdclass" uuid="${uuid}"`,
      ...children,
    ),
  );

export const configuration = (attribute) => ({
  "src/Configuration/Configuration.mdo": object(
    "Configuration",
    "c0",
    "<name>Shop</name>",
    "<catalogs>Catalog.Goods</catalogs>",
  ),
  "src/Catalogs/Goods/Goods.mdo": object(
    "Catalog",
    "c1",
    "<name>Goods</name>",
    `<inputByString>Catalog.Goods.Attribute.${attribute}</inputByString>`,
    element("attributes", 'uuid="a1"', `<name>${attribute}</name>`),
    element("forms", 'uuid="f1"', "<name>Card</name>"),
  ),
  "src/Catalogs/Goods/Forms/Card/Form.form": file(
    element(
      "form:Form",
      `${XSI} xmlns:form="http://g5.1c.ru/v8/dt/form"`,
      element(
        "items",
        'xsi:type="form:FormField"',
        "<name>Field</name>",
        "<id>1</id>",
        element("dataPath", 'xsi:type="form:DataPath"', `<segments>Object.${attribute}</segments>`),
      ),
      element(
        "attributes",
        "",
        "<name>Object</name>",
        "<id>1</id>",
        element("valueType", "", "<types>CatalogObject.Goods</types>"),
        "<main>true</main>",
      ),
    ),
  ),
});
