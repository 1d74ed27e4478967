import { testExamples } from "./pages.ts";

testExamples((path) => !/methods/.test(path));
