// The built-in rules of each format.
import archi from "./profiles/archi.json";
import bpmn from "./profiles/bpmn.json";
import capella from "./profiles/capella.json";
import e4 from "./profiles/e4.json";
import ecore from "./profiles/ecore.json";
import edt from "./profiles/edt.json";
import generated from "./profiles/generated.json";
import json from "./profiles/json.json";
import maven from "./profiles/maven.json";
import sirius from "./profiles/sirius.json";
import uml from "./profiles/uml.json";
import type { Format } from "./rules";

/** A test holds these files to the schema of the user's rules, so start-up need not. */
export const PROFILES: readonly Format[] = [
  ecore,
  uml,
  sirius,
  capella,
  archi,
  edt,
  bpmn,
  e4,
  maven,
  generated,
  json,
].flatMap(({ formats }) => formats as unknown as readonly Format[]);
