// The built-in rules of each format.
import designer from "./profiles/1c-designer.json";
import archi from "./profiles/archi.json";
import autosar from "./profiles/autosar.json";
import bpmn from "./profiles/bpmn.json";
import capella from "./profiles/capella.json";
import coreData from "./profiles/core-data.json";
import drawio from "./profiles/drawio.json";
import e4 from "./profiles/e4.json";
import ecore from "./profiles/ecore.json";
import edt from "./profiles/edt.json";
import entityFramework from "./profiles/entity-framework.json";
import gaphor from "./profiles/gaphor.json";
import generated from "./profiles/generated.json";
import iec61499 from "./profiles/iec61499.json";
import interfaceBuilder from "./profiles/interface-builder.json";
import java from "./profiles/java.json";
import json from "./profiles/json.json";
import maven from "./profiles/maven.json";
import mps from "./profiles/mps.json";
import qt from "./profiles/qt.json";
import reqif from "./profiles/reqif.json";
import salesforce from "./profiles/salesforce.json";
import scxml from "./profiles/scxml.json";
import sirius from "./profiles/sirius.json";
import twincat from "./profiles/twincat.json";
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
  autosar,
  reqif,
  scxml,
  iec61499,
  twincat,
  designer,
  entityFramework,
  coreData,
  qt,
  interfaceBuilder,
  salesforce,
  drawio,
  gaphor,
  mps,
  generated,
  json,
  java,
].flatMap(({ formats }) => formats as unknown as readonly Format[]);
