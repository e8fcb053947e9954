import { workerData } from "node:worker_threads";
import { Analyzer } from "../analysis/analyzer";
import type { Params, Status } from "../protocol";
import { perform } from "../sync/operations";
import { statusesIn } from "../sync/status";
import { Session } from "./session";
import { serve } from "./thread";

let service: object = workerData === "analysis" ? new Analyzer() : { open, perform, statusesIn };

/** The session that this opens answers all later calls. */
function open(params: Params<"open">): Status {
  const session = new Session(params);
  service = session;
  return session.status();
}

serve(() => service);
