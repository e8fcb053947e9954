import { parentPort } from "node:worker_threads";
import {
  createMessageConnection,
  LSPErrorCodes,
  PortMessageReader,
  PortMessageWriter,
  ResponseError,
} from "vscode-languageserver/node";
import { present } from "../model/collections";
import { REQUEST_NAMES, type Params, type RequestName, type Requests } from "../protocol";
import { messageOf } from "../xml/error";
import { Session } from "./session";

const port = present(parentPort ?? undefined);
const channel = createMessageConnection(new PortMessageReader(port), new PortMessageWriter(port));
let session: Session | undefined;

const handlers: Requests = {
  open: (params) => (session = new Session(params)).status(),
  act: ({ action }) => present(session).act(action),
  restore: ({ decisions }) => present(session).restore(decisions),
  preview: ({ action }) => present(session).preview(action),
  rows: ({ start, end }) => present(session).rows(start, end),
  toggle: ({ key }) => present(session).toggle(key),
  seek: (params) => present(session).seek(params),
  save: (params) => present(session).save(params),
};

for (const name of REQUEST_NAMES) {
  channel.onRequest(name, (params: Params<RequestName>) => {
    try {
      return (handlers[name] as (given: Params<RequestName>) => unknown)(params);
    } catch (error) {
      return new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error));
    }
  });
}
channel.listen();
