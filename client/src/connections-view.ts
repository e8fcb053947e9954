import {
  commands,
  EventEmitter,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  window,
  type Disposable,
  type TreeDataProvider,
} from "vscode";
import type { ConnectionStatus, PendingObject } from "../../server/src/protocol";
import { Server } from "./server";

export interface ConnectionItem {
  readonly status: ConnectionStatus;
  /** For a line below a connection: its message, or one of its objects. */
  readonly line?: { readonly text: string; readonly description: string; readonly icon: string };
}

const STATE_ICONS = {
  "not-synchronised": "circle-large-outline",
  "in-progress": "sync~spin",
  synchronised: "pass",
  failed: "error",
  paused: "debug-pause",
};
const CHANGE_ICONS = { added: "diff-added", changed: "diff-modified", deleted: "diff-removed" };
const MAX_OBJECTS = 200;

/** Lists the targets in Source Control, each with its state and its pending objects. */
export class ConnectionsView implements TreeDataProvider<ConnectionItem>, Disposable {
  private readonly changed = new EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private connections: readonly ConnectionStatus[] = [];
  private readonly listeners: Disposable[];

  constructor(server: Server) {
    const view = window.createTreeView("modelmerge.connections", { treeDataProvider: this });
    // Nothing tells us when a target changes, so it is looked at whenever the user comes back.
    const look = (): void =>
      void (view.visible && window.state.focused && server.refreshConnections().catch(() => undefined));
    this.listeners = [
      view,
      view.onDidChangeVisibility(look),
      window.onDidChangeWindowState(look),
      server.onConnections(({ connections }) => {
        this.connections = connections;
        void commands.executeCommand("setContext", "modelmerge.hasConnections", connections.length > 0);
        this.changed.fire(undefined);
      }),
    ];
    void commands.executeCommand("setContext", "modelmerge.isActive", true);
  }

  getChildren(parent?: ConnectionItem): ConnectionItem[] {
    if (!parent) return this.connections.map((status) => ({ status }));
    const { status } = parent;
    const linesOf = (objects: readonly PendingObject[], way: string): NonNullable<ConnectionItem["line"]>[] => [
      ...objects.slice(0, MAX_OBJECTS).map(({ change, file, type, path }) => ({
        text: path || file,
        description: `${type} ${change}, to ${way}${path && ` · ${file}`}`,
        icon: CHANGE_ICONS[change],
      })),
      ...(objects.length > MAX_OBJECTS
        ? [{ text: `and ${objects.length - MAX_OBJECTS} more`, description: `to ${way}`, icon: "ellipsis" }]
        : []),
    ];
    const message = status.message === undefined ? [] : [{ text: status.message, description: "", icon: "info" }];
    return [...message, ...linesOf(status.pending, "push"), ...linesOf(status.incoming, "pull")].map((line) => ({
      status,
      line,
    }));
  }

  getTreeItem(item: ConnectionItem): TreeItem {
    const { status, line } = item;
    if (line) {
      const command = { title: "Compare", command: "modelmerge.sync.compare", arguments: [item] };
      return {
        label: line.text,
        description: line.description,
        tooltip: `${line.text}\n${line.description}`,
        iconPath: new ThemeIcon(line.icon),
        command: line.description ? command : undefined,
      };
    }
    const hasLines = this.getChildren(item).length > 0;
    return Object.assign(
      new TreeItem(status.name, hasLines ? TreeItemCollapsibleState.Expanded : TreeItemCollapsibleState.None),
      {
        id: `${status.project} ${status.name} ${hasLines}`,
        description: `${status.state}, ${status.equality}`.replaceAll("-", " "),
        tooltip: `${status.project} ↔ ${status.target}\nStrategy: ${status.strategy}`,
        iconPath: new ThemeIcon(status.allowed ? STATE_ICONS[status.state] : "shield"),
        contextValue: !status.allowed ? "waiting" : status.state === "paused" ? "paused" : "active",
      },
    );
  }

  dispose(): void {
    for (const listener of this.listeners) listener.dispose();
  }
}
