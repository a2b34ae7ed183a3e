/** The page's entry. */

import { connect } from "./api.js";
import { mount as mountChat } from "./chat/chat.js";
import { byId } from "./dom.js";
import { mount as mountEditor } from "./editor/editor.js";
import { mount as mountInspector } from "./inspector/inspector.js";
import { mountShell } from "./shell.js";

// The token is a cookie by now, and need not stay in the address bar.
history.replaceState(null, "", "/");

mountShell();
mountEditor(byId("editor"));
mountInspector(byId("inspector"));
mountChat(byId("chat"));
connect();
