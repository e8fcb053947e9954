// Reads a library of any version, and writes it in the newest. Make the types first:
//   modelmerge types v1.ecore v2.ecore v3.ecore -o library.d.ts
import { openVersions } from "modelmerge";
import type { Book, View } from "./library";

const view = openVersions<View>(["v1.ecore", "v2.ecore", "v3.ecore"]);

function describe(book: Book): string {
  // Every version has these, though the first calls pageCount "pages".
  const common = `${book.title}, ${book.pageCount} pages of ${book.genre}, by ${book.author?.name}`;
  // The first has no shelves, so the book has to be narrowed.
  return book.$version === "v1" ? common : `${common}, on shelf ${book.shelf}`;
}

const town = view.load("town.xmi");
const [library] = town.roots;
if (library?.$class !== "Library") throw new Error("This is no library.");
library.name = "City library";
town.save();

const [newest] = view.clone([library], "v3");
for (const book of newest?.books ?? []) book.shelf = "A1";
view.save(newest ? [newest] : [], "city.xmi");

for (const book of [...library.books, ...(newest?.books ?? [])]) console.log(`${book.$version}: ${describe(book)}`);
