// The attributes that may hold an id, where no rule says which does.
export const ID_NAMES = new Set(["id", "uuid", "uid", "guid", "identifier", "xml:id", "ID", "Id", "xmi:uuid"]);
