import { workerData } from "node:worker_threads";
import { Analyzer } from "../analysis/analyzer";
import { present } from "../model/collections";
import type { Requests } from "../protocol";
import { Session } from "./session";
import { serve } from "./thread";

let session: Session | undefined;

const comparison: Requests = {
  open: (params) => (session = new Session(params)).status(),
  act: ({ action }) => present(session).act(action),
  restore: ({ decisions }) => present(session).restore(decisions),
  preview: ({ action }) => present(session).preview(action),
  rows: ({ start, end }) => present(session).rows(start, end),
  toggle: ({ key }) => present(session).toggle(key),
  seek: (params) => present(session).seek(params),
  save: (params) => present(session).save(params),
};

serve(workerData === "analysis" ? new Analyzer() : comparison);
