// Most runs draw nothing, so the notations are loaded when one does.

export const builtInNotations = (): object => ({
  ...(require("./archi.json") as object),
  ...(require("./bpmn.json") as object),
  ...(require("./drawio.json") as object),
  ...(require("./edt.json") as object),
  ...(require("./papyrus.json") as object),
  ...(require("./scxml.json") as object),
  ...(require("./sirius.json") as object),
});
