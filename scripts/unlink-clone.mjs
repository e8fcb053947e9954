// To build a git URL for `npm install --global`, npm installs its temporary clone globally, as a link. It then unpacks
// the real package through that link, and deletes both. An empty folder in the link's place lets the package stay.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isClone } = process.env;
if (isGlobal === "true" && isClone && prefix) {
  const link = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/modelmerge");
  if (existsSync(link) && lstatSync(link).isSymbolicLink() && realpathSync(link) === realpathSync(".")) {
    unlinkSync(link);
    mkdirSync(link);
  }
}
