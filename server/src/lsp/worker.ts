// What a helper process runs.
import { writeSync } from "node:fs";
import { Analyzer } from "../analysis/analyzer";
import { problemsAt } from "../git/problems-at";
import { listRevisions } from "../git/revisions";
import { repositoryState } from "../git/stop";
import type { Params, Status } from "../protocol";
import { perform } from "../sync/operations";
import { statusesIn } from "../sync/status";
import { serve } from "./helper";
import { Session } from "./session";

/** Written at once, so that the server knows of it even if reading the file ends this process. */
const announce = (path: string, size: number): void => void writeSync(1, `${JSON.stringify([path, size])}\n`);

let service: object =
  process.argv[2] === "analysis"
    ? new Analyzer({ onRead: announce })
    : { open, perform, statusesIn, listRevisions, problemsAt, repositoryState };

/** The session that this opens answers all later calls. */
function open(params: Params<"open">): Status {
  const session = new Session(params);
  service = session;
  return session.status();
}

serve(() => service);
