// Lets a WebAssembly instance use this machine's files: each is copied in when first named, and copied
// back when closed after writing.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { LIBRARY } = require("./runtime.js");

// A native MiniZinc's library may lie at the same place as the built-in one, and must not leak into it.
const PRIVATE = [LIBRARY, "/usr/local/share/minizinc", "/home/web_user", "/dev", "/proc"];
const ACCESS_MODE = 3;

const isPrivate = (name) => PRIVATE.some((folder) => `${name}/`.startsWith(`${folder}/`));

function shareHostFiles(FS) {
  const { lookup, close } = FS;
  FS.lookup = (parent, name) => {
    const hostPath = path.join(FS.getPath(parent), name);
    const stat = isPrivate(hostPath) ? undefined : fs.statSync(hostPath, { throwIfNoEntry: false });
    if (!stat?.isFile() && !stat?.isDirectory()) return lookup(parent, name);
    const node = FS.filesystems.MEMFS.createNode(parent, name, stat.mode | 0o700, 0);
    if (stat.isFile()) {
      node.contents = new Uint8Array(fs.readFileSync(hostPath));
      node.usedBytes = node.contents.length;
    }
    return node;
  };
  FS.close = (stream) => {
    const { node, flags } = stream;
    close(stream);
    const hostPath = FS.getPath(node);
    if (flags & ACCESS_MODE && FS.isFile(node.mode) && !isPrivate(hostPath)) {
      fs.writeFileSync(hostPath, node.contents?.subarray(0, node.usedBytes) ?? "");
    }
  };
  FS.chdir(process.cwd());
}

module.exports = { shareHostFiles };
