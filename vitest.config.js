import { defineConfig } from "vitest/config";

// The limit only catches a hang: no test measures speed.
export default defineConfig({
  test: { include: ["test/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 },
});
