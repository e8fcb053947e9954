import { expect, test } from "vitest";
import { eClass, ecore } from "../support/samples";
import { scratch } from "../support/scratch";
import { serve } from "../support/server";

test("the Problems panel can leave out what a branch has already", async () => {
  const broken = (...names) => ecore(...names.map((name) => eClass(`Uses${name}`, `eSuperTypes="#//${name}"`)));
  const folder = scratch();
  folder.git("init", "-q");
  folder.commit({ "a.ecore": broken("Old") });
  const client = await serve(folder.write({ "a.ecore": broken("New", "Old") }), {
    options: { trusted: true, problemsSince: "main" },
  });
  const shown = () => client.diagnostics("a.ecore").map(({ message }) => /#\/\/(\w+)/.exec(message)[1]);
  await client.settled();
  await expect.poll(shown, { timeout: 20_000 }).toEqual(["New"]);
  await client.connection.sendNotification("workspace/didChangeConfiguration", {
    settings: { modelmerge: { problemsSince: "" } },
  });
  await expect.poll(shown, { timeout: 20_000 }).toEqual(["New", "Old"]);
});
