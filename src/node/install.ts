// Imported first by each entry point: the library, the command and a worker thread.
import { installHost } from "../host/host.js";
import { nodeHost } from "./host.js";

installHost(nodeHost);
