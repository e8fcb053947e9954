// Edits a process as bpmn-js does, and has outside tools judge it.
import { createRequire } from "node:module";
import { BpmnModdle } from "bpmn-moddle";
import { againstSchema } from "./schemas";
import { all, leaf, node, own, parentOf, put, remove, tagged } from "./tree";

const require = createRequire(import.meta.url);
const { Linter } = require("bpmnlint");
const NodeResolver = require("bpmnlint/lib/resolver/node-resolver");
/** Its rules remember what they have seen, so each text gets a new one. */
const linter = () =>
  new Linter({
    config: { extends: "bpmnlint:correctness", rules: { "no-bpmndi": "error" } },
    resolver: new NodeResolver(),
  });

const STEPS = "bpmn:(task|userTask|exclusiveGateway|intermediateCatchEvent|subProcess)";
const IN_STEP = ["bpmn:documentation", "bpmn:incoming", "bpmn:outgoing", ".*"];
const byId = (root, id) => all(root).find(({ attributes }) => attributes.id === id);
const drawing = (root, { attributes: { id } }) => all(root).find(({ attributes }) => attributes.bpmnElement === id);
const flowsOf = (root, { attributes: { id } }) =>
  tagged(root, "bpmn:sequenceFlow").filter(
    ({ attributes }) => attributes.sourceRef === id || attributes.targetRef === id,
  );
const planeOf = (root, area) => drawing(root, area);

function route(root, flow) {
  const [from, to] = ["sourceRef", "targetRef"].map(
    (end) => drawing(root, byId(root, flow.attributes[end])).children[0].attributes,
  );
  drawing(root, flow).children = [
    node("di:waypoint", { x: from.x + from.width, y: from.y + from.height / 2 }),
    node("di:waypoint", { x: to.x, y: to.y + to.height / 2 }),
  ];
}

function addStep({ root, area, pick, fresh, number }, tag, container) {
  const id = fresh("Activity");
  const step = node(tag, { id, name: pick(["Check", "Pay", "Ship", "Review"]) });
  container.children.push(step);
  const bounds = node("dc:Bounds", { x: (number % 9) * 150, y: (number % 7) * 120, width: 100, height: 80 });
  planeOf(root, area).children.push(node("bpmndi:BPMNShape", { id: `${id}_di`, bpmnElement: id }, bounds));
  const lane = container === area && pick(tagged(area, "bpmn:lane"));
  if (lane) lane.children.push(leaf("bpmn:flowNodeRef", id));
  return step;
}

function connect({ root, area, fresh }, source, target) {
  const [sourceRef, targetRef] = [source.attributes.id, target.attributes.id];
  const isJoined = flowsOf(root, source).some(({ attributes }) => attributes.targetRef === targetRef);
  if (source === target || isJoined || parentOf(root, source) !== parentOf(root, target)) return;
  const id = fresh("Flow");
  const flow = node("bpmn:sequenceFlow", { id, sourceRef, targetRef });
  parentOf(root, source).children.push(flow);
  put(source, leaf("bpmn:outgoing", id), IN_STEP);
  put(target, leaf("bpmn:incoming", id), IN_STEP);
  planeOf(root, area).children.push(node("bpmndi:BPMNEdge", { id: `${id}_di`, bpmnElement: id }));
  route(root, flow);
}

function erase(root, elements) {
  const ids = elements.flatMap(all).flatMap(({ attributes }) => attributes.id ?? []);
  remove(root, ({ attributes, text }) => [attributes.id, attributes.bpmnElement, text].some((id) => ids.includes(id)));
  for (const { attributes } of all(root)) if (ids.includes(attributes.default)) delete attributes.default;
}

const onStep =
  (edit, pattern = STEPS) =>
  (context) => {
    const step = context.pick(tagged(context.area, pattern));
    if (step) edit(step, context);
  };

export const bpmn = {
  start: () =>
    node(
      "bpmn:definitions",
      {
        "xmlns:bpmn": "http://www.omg.org/spec/BPMN/20100524/MODEL",
        "xmlns:bpmndi": "http://www.omg.org/spec/BPMN/20100524/DI",
        "xmlns:dc": "http://www.omg.org/spec/DD/20100524/DC",
        "xmlns:di": "http://www.omg.org/spec/DD/20100524/DI",
        id: "Definitions",
        targetNamespace: "http://example.org/bpmn",
      },
      node(
        "bpmn:process",
        { id: "P0" },
        node("bpmn:laneSet", { id: "Lanes" }, ...["Sales", "Stock"].map((id) => node("bpmn:lane", { id, name: id }))),
      ),
      node("bpmn:process", { id: "P1" }),
      ...["P0", "P1"].map((id) =>
        node(
          "bpmndi:BPMNDiagram",
          { id: `${id}_diagram` },
          node(
            "bpmndi:BPMNPlane",
            { id: `${id}_plane`, bpmnElement: id },
            ...(id === "P0" ? ["Sales", "Stock"] : []).map((lane, at) =>
              node(
                "bpmndi:BPMNShape",
                { id: `${lane}_di`, bpmnElement: lane },
                node("dc:Bounds", { x: 0, y: 500 * at, width: 1500, height: 500 }),
              ),
            ),
          ),
        ),
      ),
    ),
  areas: (root) => own(root, "bpmn:process"),
  building: ["add", "add", "connect", "connect", "connect", "timer", "default"],
  edits: {
    add: (context) =>
      addStep(
        context,
        context.pick([
          "bpmn:task",
          "bpmn:exclusiveGateway",
          "bpmn:intermediateCatchEvent",
          "bpmn:subProcess",
          "bpmn:task",
        ]),
        context.pick([context.area, context.area, ...tagged(context.area, "bpmn:subProcess")]),
      ),
    connect: onStep((step, context) => connect(context, step, context.pick(tagged(context.area, STEPS)))),
    insert: onStep((flow, context) => {
      const { root } = context;
      const step = addStep(context, "bpmn:userTask", parentOf(root, flow));
      const [source, target] = ["sourceRef", "targetRef"].map((end) => byId(root, flow.attributes[end]));
      erase(root, [flow]);
      connect(context, source, step);
      connect(context, step, target);
    }, "bpmn:sequenceFlow"),
    reconnect: onStep((flow, { root, pick }) => {
      const { id, sourceRef } = flow.attributes;
      const taken = flowsOf(root, byId(root, sourceRef)).map(({ attributes }) => attributes.targetRef);
      const steps = parentOf(root, flow).children.filter((one) => tagged(one, STEPS)[0] === one);
      const target = pick(steps.filter(({ attributes }) => ![sourceRef, ...taken].includes(attributes.id)));
      if (!target) return;
      remove(root, ({ tag, text }) => tag === "bpmn:incoming" && text === id);
      put(target, leaf("bpmn:incoming", id), IN_STEP);
      flow.attributes.targetRef = target.attributes.id;
      route(root, flow);
    }, "bpmn:sequenceFlow"),
    remove: onStep((step, { root }) => erase(root, [step, ...flowsOf(root, step)]), `${STEPS}|bpmn:sequenceFlow`),
    rename: onStep((step, { pick }) => (step.attributes.name = pick(["Approve", "Reject", "Archive"]))),
    retype: onStep(
      (step) => (step.tag = step.tag === "bpmn:task" ? "bpmn:userTask" : "bpmn:task"),
      "bpmn:(task|userTask)",
    ),
    document: onStep((step, { number }) => {
      step.children = step.children.filter(({ tag }) => tag !== "bpmn:documentation");
      put(step, leaf("bpmn:documentation", `Note ${number}`), IN_STEP);
    }),
    nudge: onStep((step, { root, number }) => {
      Object.assign(drawing(root, step).children[0].attributes, { x: number, y: (number * 7) % 900 });
      for (const flow of flowsOf(root, step)) route(root, flow);
    }),
    timer: onStep((event, { pick, fresh }) => {
      const [old] = own(event, "bpmn:timerEventDefinition");
      const timer = old ?? put(event, node("bpmn:timerEventDefinition", { id: fresh("Timer") }), IN_STEP);
      timer.children = [leaf(pick(["bpmn:timeDate", "bpmn:timeCycle", "bpmn:timeDuration"]), "${due}")];
    }, "bpmn:intermediateCatchEvent"),
    default: onStep(
      (gateway, { pick }) => (gateway.attributes.default = pick(own(gateway, "bpmn:outgoing"))?.text),
      "bpmn:exclusiveGateway",
    ),
    lane: onStep((entry, { area, pick }) => {
      remove(area, (one) => one === entry);
      pick(tagged(area, "bpmn:lane")).children.push(entry);
    }, "bpmn:flowNodeRef"),
    enclose: onStep((step, { root, area, pick }) => {
      const container = pick(own(area, "bpmn:subProcess"));
      if (!container) return;
      erase(root, flowsOf(root, step));
      remove(root, (one) => one === step || (one.tag === "bpmn:flowNodeRef" && one.text === step.attributes.id));
      container.children.push(step);
    }, "bpmn:(task|userTask)"),
  },
  async judge(text) {
    const { rootElement, warnings, elementsById } = await new BpmnModdle().fromXML(text);
    const reports = await linter().lint(rootElement);
    const elements: never[] = Object.values(elementsById);
    const flows = elements.filter(({ $type }) => $type === "bpmn:SequenceFlow");
    const inLanes = elements.flatMap(({ flowNodeRef = [] }) => flowNodeRef);
    const drawingOf = (element) => elements.find(({ bpmnElement }) => bpmnElement === element);
    const touches = ({ x, y }, box) =>
      x >= box.x - 6 && x <= box.x + box.width + 6 && y >= box.y - 6 && y <= box.y + box.height + 6;
    const isAttached = (flow) =>
      [flow.sourceRef, flow.targetRef].every((end, at) =>
        touches(drawingOf(flow).waypoint.at(-at), drawingOf(end).bounds),
      );
    return [
      ...againstSchema(text, "node_modules/bpmn-moddle/resources/bpmn/xsd/BPMN20.xsd"),
      ...warnings.map(({ message }) => message),
      ...Object.entries(reports).flatMap(([rule, found]) => found.map(({ id }) => `${rule} at ${id}`)),
      ...flows.flatMap((flow) => [
        ...([flow.sourceRef, flow.targetRef].every((end) => end?.$parent === flow.$parent)
          ? []
          : [`${flow.id} leaves its scope`]),
        ...(flow.sourceRef?.outgoing?.includes(flow) && flow.targetRef?.incoming?.includes(flow)
          ? []
          : [`${flow.id} is not listed`]),
        ...([flow, flow.sourceRef, flow.targetRef].every(drawingOf) && isAttached(flow)
          ? []
          : [`${flow.id} is not attached`]),
      ]),
      ...inLanes.flatMap((step, at) =>
        inLanes.indexOf(step) === at && step.$parent.$type === "bpmn:Process" ? [] : [`${step.id} is in a wrong lane`],
      ),
      ...elements.flatMap((one) =>
        one.default && one.default.sourceRef !== one ? [`${one.id} has a foreign default`] : [],
      ),
    ];
  },
};
