// Most runs draw nothing, so the notations are loaded when one does.

export const builtInNotations = (): object => ({
  ...(require("./archi.json") as object),
  ...(require("./bpmn.json") as object),
  ...(require("./edt.json") as object),
  ...(require("./papyrus.json") as object),
  ...(require("./sirius.json") as object),
});
