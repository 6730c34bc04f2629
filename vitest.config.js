import { defineConfig } from "vitest/config";

// The limit only catches a hang: no test measures speed.
const limits = { testTimeout: 600_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "wmm",
          include: ["test/**/*.test.ts"],
          exclude: ["test/package"],
          setupFiles: ["src/node/install.ts"],
          ...limits,
        },
      },
      // Apart, because it needs the npm registry.
      { test: { name: "package", include: ["test/package/*.test.ts"], ...limits } },
    ],
  },
});
