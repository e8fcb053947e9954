import { workerData } from "node:worker_threads";
import { Analyzer } from "../analysis/analyzer";
import { FIRST_LIST, type Params, type Status } from "../protocol";
import { perform } from "../sync/operations";
import { statusesIn } from "../sync/status";
import { attempt } from "../xml/error";
import { Session } from "./session";
import { serve } from "./thread";

let service: object = workerData === "analysis" ? new Analyzer() : { open, perform, statusesIn };

/** The session that this opens answers all later calls. */
function open(params: Params<"open">): Status {
  const session = new Session(params);
  service = session;
  // The list is arranged while the answer is on its way, and the view sets itself up.
  setImmediate(() => attempt(() => session.rows({ pane: FIRST_LIST, start: 0, end: 0 })));
  return session.status();
}

serve(() => service);
